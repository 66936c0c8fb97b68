# dot3's own firmware. `dot3 build` configures it, with:
#   DOT3_IMPORT   the file that `dot3 cmake` writes
#   BOARD         the board's name
#   USER_SOURCES  the user's C files, if any
#   PIO_HEADERS   the folder with the headers of the user's .pio programs, if any
#   OBJECTS       the folder that `dot3 generate` filled, if there are objects of the user's own
#   APP_FOLDER    the folder with the application's C, for the aot engine, if there is one
#   DOT3_TEST_CORE  for dot3's tests: a .wasm file to run in place of the core
cmake_minimum_required(VERSION 3.18)
include("${DOT3_IMPORT}")
project(dot3_firmware C CXX ASM)
pico_sdk_init()

add_executable(firmware main.c ${USER_SOURCES})
set_source_files_properties(main.c PROPERTIES COMPILE_OPTIONS "-Wall;-Wextra")
if(OBJECTS)
    target_sources(firmware PRIVATE "${OBJECTS}/dot3_objects.c")
    set_source_files_properties(main.c ${USER_SOURCES} PROPERTIES INCLUDE_DIRECTORIES "${OBJECTS}")
    set_source_files_properties(main.c PROPERTIES COMPILE_DEFINITIONS DOT3_HAS_OBJECTS)
endif()
if(PIO_HEADERS AND USER_SOURCES)
    set_property(SOURCE ${USER_SOURCES} APPEND PROPERTY INCLUDE_DIRECTORIES "${PIO_HEADERS}")
endif()
target_include_directories(firmware PRIVATE "${CMAKE_CURRENT_LIST_DIR}")
target_link_libraries(firmware
    pico_stdlib hardware_watchdog
    pico_lwip_core pico_lwip_core4 pico_lwip_core6 pico_lwip_netif pico_lwip_arch
    # For the user's sensors. The linker drops what is not called.
    hardware_adc hardware_dma hardware_i2c hardware_pio hardware_pwm hardware_uart m)
dot3_use_firmware_runtime(firmware)
# The same inputs give the same image on any day.
target_compile_definitions(firmware PRIVATE PICO_NO_BI_PROGRAM_BUILD_DATE=1)
dot3_add_agent(firmware BOARD "${BOARD}" MDNS APP APP_FOLDER "${APP_FOLDER}")
if(DOT3_ENGINE STREQUAL "wasm3" AND NOT USER_SOURCES)
    include(floats.cmake)
    dot3_keep_floats_in_flash(dot3_app_wasm3)
endif()

# Plays ESP-IDF's part just far enough to compile the component and the application. It proves that
# dot3's C and CMake are sound for these processors, and nothing about ESP-IDF itself.
cmake_minimum_required(VERSION 3.18)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER_WORKS ON)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(stand_in C)

set(CONFIG_ETH_USE_ESP32_EMAC y)
include_directories(SYSTEM "${HEADERS}" . "${LWIP}/src/include" "${MBEDTLS}/include")
add_compile_options(-std=gnu11 -Wall -Wextra -Werror)
if(CONFIG_DOT3_ENGINE_AOT)
    add_compile_definitions(CONFIG_DOT3_ENGINE_AOT=1)
endif()

macro(idf_component_register)
    cmake_parse_arguments(GIVEN "WHOLE_ARCHIVE" ""
        "SRCS;INCLUDE_DIRS;PRIV_INCLUDE_DIRS;REQUIRES;PRIV_REQUIRES" ${ARGN})
    get_filename_component(COMPONENT_LIB "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
    add_library(${COMPONENT_LIB} STATIC ${GIVEN_SRCS})
    target_include_directories(${COMPONENT_LIB}
        PUBLIC ${GIVEN_INCLUDE_DIRS} PRIVATE ${GIVEN_PRIV_INCLUDE_DIRS})
endmacro()

add_subdirectory(../../../boards/esp32/components/dot3 dot3)
add_subdirectory(../../../boards/esp32/firmware/main main)
target_link_libraries(main PRIVATE dot3)

# dot3 as an ESP-IDF component. It is used where it lies, inside dot3: see docs/esp32.md.
get_filename_component(root "${CMAKE_CURRENT_LIST_DIR}/../../../.." REALPATH)
set(host "${root}/host")
file(GLOB sources "${CMAKE_CURRENT_LIST_DIR}/src/*.c" "${host}/*.c"
    "${host}/drivers/lan87xx*.c" "${host}/drivers/esp32_emac.c")

idf_component_register(
    SRCS ${sources} "${host}/lwip/lwip_agent.c" "${host}/crypto/mbedtls.c"
    INCLUDE_DIRS include "${host}/include"
    PRIV_INCLUDE_DIRS "${host}/drivers" "${host}/lwip" "${host}/crypto"
    REQUIRES esp_netif
    PRIV_REQUIRES esp_driver_gpio esp_eth esp_event esp_partition esp_timer lwip mbedtls nvs_flash)

if("${IDF_VERSION_MAJOR}.${IDF_VERSION_MINOR}" VERSION_LESS 5.3)
    message(FATAL_ERROR "dot3 needs ESP-IDF 5.3 or later")
elseif(IDF_VERSION_MAJOR GREATER 5)
    message(WARNING "dot3 is written for the Mbed TLS 3 of ESP-IDF 5.3 to 5.5")
endif()
if(NOT IDF_TARGET STREQUAL "esp32")
    message(FATAL_ERROR "dot3 knows the Ethernet registers of the ESP32, not of the ${IDF_TARGET}")
endif()

if(CONFIG_DOT3_ENGINE_AOT)
    set(engine aot)
else()
    set(engine wasm3)
endif()

# dot3 says where the core and the engine's sources are, and translates the core if need be.
find_program(DOT3_NODE node REQUIRED)
if(EXISTS "${root}/node_modules/tsx" AND EXISTS "${root}/tools/firmware/esp32-sources.ts")
    set(script --import tsx tools/firmware/esp32-sources.ts)
else()
    set(script dist/tools/firmware/esp32-sources.js)
endif()
execute_process(COMMAND "${DOT3_NODE}" ${script} ${engine} "${CMAKE_CURRENT_BINARY_DIR}"
    WORKING_DIRECTORY "${root}" RESULT_VARIABLE failed)
if(failed)
    message(FATAL_ERROR "dot3 could not prepare its sources")
endif()
include("${CMAKE_CURRENT_BINARY_DIR}/dot3_sources.cmake")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${DOT3_GENERATED}/dot3_core.wasm")

target_sources(${COMPONENT_LIB} PRIVATE ${DOT3_ENGINE_SOURCES} ${DOT3_FOREIGN_SOURCES})
target_include_directories(${COMPONENT_LIB} PUBLIC "${DOT3_GENERATED}" PRIVATE "${host}/engines")
target_include_directories(${COMPONENT_LIB} SYSTEM PRIVATE "${DOT3_ENGINE_INCLUDES}")
if(DOT3_FOREIGN_SOURCES)
    # Unoptimised, wasm3 needs several times the stack.
    set_source_files_properties(${DOT3_FOREIGN_SOURCES} PROPERTIES
        COMPILE_OPTIONS "-O2;-w;-include;${host}/engines/wasm3_config.h")
endif()

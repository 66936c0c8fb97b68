# dot3 as an ESP-IDF component. It is used where it lies, inside dot3: see docs/esp32.md.
get_filename_component(root "${CMAKE_CURRENT_LIST_DIR}/../../../.." REALPATH)
set(host "${root}/host")
set(src "${CMAKE_CURRENT_LIST_DIR}/src")
file(GLOB sources "${src}/*.c" "${src}/attach/*.c")

idf_component_register(
    SRCS ${sources}
    INCLUDE_DIRS include "${host}/include"
    PRIV_INCLUDE_DIRS src "${host}" "${host}/drivers" "${host}/lwip"
    REQUIRES esp_eth esp_netif
    PRIV_REQUIRES esp_adc esp_driver_gpio esp_driver_i2c esp_event esp_partition esp_timer lwip
        mbedtls nvs_flash)

include("${host}/sources.cmake")
dot3_portable_sources(portable)
dot3_lwip_sources(with_lwip)
# The interface is ESP-IDF's.
list(FILTER with_lwip EXCLUDE REGEX "lwip_port\\.c$")
target_sources(${COMPONENT_LIB} PRIVATE ${portable} ${with_lwip})
dot3_include_drivers(${COMPONENT_LIB})

if("${IDF_VERSION_MAJOR}.${IDF_VERSION_MINOR}" VERSION_LESS 5.3)
    message(FATAL_ERROR "dot3 needs ESP-IDF 5.3 or later")
elseif(IDF_VERSION_MAJOR LESS 6)
    target_sources(${COMPONENT_LIB} PRIVATE "${src}/crypto/mbedtls3.c" "${host}/crypto/mbedtls.c")
else()
    target_sources(${COMPONENT_LIB} PRIVATE "${src}/crypto/psa.c")
endif()

set(board "")
set(runs_apps "")

# dot3 drives the Ethernet itself only on the ESP32's own MAC. Elsewhere it can attach.
if(IDF_TARGET STREQUAL "esp32" AND CONFIG_ETH_USE_ESP32_EMAC)
    file(GLOB sources "${src}/ethernet/*.c")
    dot3_host_sources(drivers drivers/lan87xx drivers/esp32_emac)
    target_sources(${COMPONENT_LIB} PRIVATE ${sources} ${drivers})
    # See src/ethernet/doorbell.c.
    foreach(name emac_esp_dma_alloc_recv_buf emac_esp_dma_get_remain_frames)
        target_link_libraries(${COMPONENT_LIB} INTERFACE "-Wl,--wrap=${name}" "-u __wrap_${name}")
    endforeach()
    set(board "${CONFIG_DOT3_BOARD_NAME}")
else()
    target_sources(${COMPONENT_LIB} PRIVATE "${src}/no_ethernet/start.c")
endif()

if(CONFIG_DOT3_MDNS)
    include("${host}/lwip/mdns.cmake")
    idf_component_get_property(lwip lwip COMPONENT_DIR)
    dot3_add_mdns(${COMPONENT_LIB} "${lwip}/lwip")
endif()

if(CONFIG_DOT3_ENGINE_AOT)
    set(engine aot)
else()
    set(engine wasm3)
endif()

find_program(DOT3_NODE node REQUIRED)
set(DOT3_COMMAND "${DOT3_NODE}" "${root}/bin/dot3.js")
include("${host}/engines/engine.cmake")
dot3_add_engine(${COMPONENT_LIB} ${engine})

set(folder "${CMAKE_CURRENT_BINARY_DIR}/dot3_board")

# For the aot engine, `dot3 build` puts the application's C in DOT3_APP_FOLDER.
if(CONFIG_DOT3_APP AND (engine STREQUAL "wasm3" OR DOT3_APP_FOLDER))
    file(GLOB sources "${src}/app/*.c")
    target_sources(${COMPONENT_LIB} PRIVATE ${sources})
    dot3_add_app_engine(${COMPONENT_LIB} ${engine} "${DOT3_APP_FOLDER}" "${folder}/record.c")
    target_compile_definitions(${COMPONENT_LIB} PRIVATE DOT3_RUNS_APPS=dot3_app_engine_${engine})
    set(runs_apps --runs-apps)
endif()

dot3_generate(board ${engine} "${folder}" "--board=${board}" --platform=${IDF_TARGET} ${runs_apps}
    --idf-version=${IDF_VERSION_MAJOR}.${IDF_VERSION_MINOR}.${IDF_VERSION_PATCH})
target_sources(${COMPONENT_LIB} PRIVATE "${folder}/record.c")
target_include_directories(${COMPONENT_LIB} PRIVATE "${folder}")
# The tools read the record, even where the program does not.
target_link_libraries(${COMPONENT_LIB} INTERFACE "-u dot3_firmware")

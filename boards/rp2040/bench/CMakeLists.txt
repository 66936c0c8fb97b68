# What `npm run bench` runs beside the firmware: lwIP's own agent, and dot3 at ten times its size.
cmake_minimum_required(VERSION 3.18)
include("${DOT3_IMPORT}")
project(dot3_bench C CXX ASM)
pico_sdk_init()

function(add_bench name)
    add_executable(${name} ${name}.c ${ARGN})
    set_source_files_properties(${name}.c PROPERTIES COMPILE_OPTIONS "-Wall;-Wextra")
    target_link_libraries(${name}
        pico_stdlib pico_lwip_core pico_lwip_core4 pico_lwip_netif pico_lwip_arch)
    target_link_options(${name} PRIVATE "LINKER:--undefined=bench_start,--undefined=bench_request")
    dot3_use_firmware_runtime(${name})
endfunction()

# lwip_agent.c stands in for the transport.
file(GLOB snmp "${PICO_LWIP_PATH}/src/apps/snmp/*.c")
list(FILTER snmp EXCLUDE REGEX "snmp_(raw|netconn)\\.c$")
add_bench(lwip_agent ${snmp})
target_include_directories(lwip_agent PRIVATE
    "${CMAKE_CURRENT_LIST_DIR}" "${PICO_LWIP_PATH}/src/apps/snmp")

add_bench(scaled)
target_include_directories(scaled PRIVATE "${CMAKE_CURRENT_LIST_DIR}/../firmware")
dot3_add_agent(scaled BOARD w5500-evb-pico)

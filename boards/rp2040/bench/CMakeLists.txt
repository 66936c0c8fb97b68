# What `npm run bench` runs beside the firmware: lwIP's own agent, and dot3 at ten times its size.
cmake_minimum_required(VERSION 3.18)
include("${DOT3_IMPORT}")
project(dot3_bench C CXX ASM)
pico_sdk_init()

function(add_bench name)
    add_executable(${name} ${name}.c ${ARGN})
    target_link_libraries(${name}
        pico_stdlib pico_lwip_core pico_lwip_core4 pico_lwip_core6 pico_lwip_netif pico_lwip_arch)
    dot3_use_firmware_runtime(${name})
endfunction()
set_source_files_properties(lwip_agent.c scaled.c PROPERTIES COMPILE_OPTIONS "-Wall;-Wextra")

add_bench(scaled)
target_include_directories(scaled PRIVATE ../firmware)
target_link_options(scaled PRIVATE "LINKER:--undefined=bench_start,--undefined=bench_request")
dot3_add_agent(scaled BOARD w5500-evb-pico)

dot3_lwip_sources(glue)
add_bench(lwip_agent ../src/spi.c "${CMAKE_CURRENT_BINARY_DIR}/scaled.dot3/board.c" ${glue})
target_link_libraries(lwip_agent pico_lwip_snmp dot3_host hardware_spi)
target_include_directories(lwip_agent PRIVATE . "${DOT3_ROOT}/host/lwip")
target_compile_options(lwip_agent PRIVATE
    "-iquote${DOT3_ROOT}/host" "-iquote${CMAKE_CURRENT_LIST_DIR}/../src")

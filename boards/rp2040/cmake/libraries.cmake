# The parts that need neither the Pico SDK nor lwIP, each compiled once for all executables.

function(_dot3_add_library name)
    add_library(${name} STATIC EXCLUDE_FROM_ALL ${ARGN})
    # Stack sizes are measured at -O2: a debug build of wasm3 would overflow them.
    target_compile_options(${name} PRIVATE -O2 -ffunction-sections -fdata-sections)
    target_compile_definitions(${name} PRIVATE NDEBUG)
    set_target_properties(${name} PROPERTIES C_STANDARD 11)
endfunction()

function(_dot3_add_host)
    file(GLOB sources
        "${DOT3_ROOT}/host/*.c" "${DOT3_ROOT}/host/drivers/*.c" "${DOT3_ROOT}/host/storage/*.c")
    _dot3_add_library(dot3_host ${sources})
    target_compile_options(dot3_host PRIVATE -Wall -Wextra)
    target_include_directories(dot3_host PUBLIC "${DOT3_ROOT}/host/include" "${DOT3_GENERATED}")
endfunction()

function(_dot3_add_wasm3)
    set(interpreter bind code compile core env exec function info module parse)
    list(TRANSFORM interpreter REPLACE "(.+)" "${DOT3_WASM3}/m3_\\1.c")
    set(engine "${DOT3_ROOT}/host/engines/wasm3.c" "${DOT3_ROOT}/host/engines/wasm3_core.c")
    _dot3_add_library(dot3_wasm3 ${interpreter} ${engine} "${DOT3_GENERATED}/dot3_core_wasm.c")
    set_source_files_properties(${interpreter} PROPERTIES
        COMPILE_OPTIONS "-w;-include;${DOT3_ROOT}/host/engines/wasm3_config.h")
    set_source_files_properties(${engine} PROPERTIES COMPILE_OPTIONS "-Wall;-Wextra")
    target_include_directories(dot3_wasm3 SYSTEM PRIVATE "${DOT3_WASM3}")
    target_link_libraries(dot3_wasm3 PUBLIC dot3_host)
endfunction()

function(_dot3_add_aot)
    _dot3_add_library(dot3_aot "${DOT3_ROOT}/host/engines/aot.c")
    target_include_directories(dot3_aot PRIVATE "${DOT3_AOT}" "${DOT3_ROOT}/host/engines")
    target_link_libraries(dot3_aot PUBLIC dot3_host)
endfunction()

function(_dot3_add_mbedtls)
    set(sources aes md platform_util sha1 sha256 sha512)
    list(TRANSFORM sources REPLACE "(.+)" "${PICO_MBEDTLS_PATH}/library/\\1.c")
    _dot3_add_library(dot3_mbedtls ${sources})
    target_compile_definitions(dot3_mbedtls PUBLIC MBEDTLS_CONFIG_FILE="dot3_mbedtls_config.h")
    target_include_directories(dot3_mbedtls SYSTEM PUBLIC "${PICO_MBEDTLS_PATH}/include")
    target_include_directories(dot3_mbedtls PRIVATE "${DOT3_ROOT}/boards/rp2040/src")
endfunction()

# Defines dot3_NAME, unless it is there already.
function(_dot3_require name)
    if(NOT TARGET dot3_${name})
        cmake_language(CALL _dot3_add_${name})
    endif()
endfunction()

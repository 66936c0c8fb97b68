# The parts that need neither the Pico SDK nor lwIP, each compiled once for all executables.
include("${DOT3_ROOT}/host/engines/engine.cmake")
include("${DOT3_ROOT}/host/sources.cmake")

function(_dot3_add_library name)
    add_library(${name} STATIC EXCLUDE_FROM_ALL ${ARGN})
    # Stack sizes are measured at -O2.
    target_compile_options(${name} PRIVATE -O2 -ffunction-sections -fdata-sections)
    target_compile_definitions(${name} PRIVATE NDEBUG DOT3_RAM_SECTION=".time_critical.dot3")
    set_target_properties(${name} PROPERTIES C_STANDARD 11)
endfunction()

function(_dot3_add_host)
    dot3_portable_sources(sources)
    dot3_host_sources(drivers drivers/*)
    _dot3_add_library(dot3_host ${sources} ${drivers})
    target_compile_options(dot3_host PRIVATE -Wall -Wextra)
    target_include_directories(dot3_host PUBLIC "${DOT3_ROOT}/host/include" "${DOT3_GENERATED}")
endfunction()

function(_dot3_add_engine engine)
    _dot3_add_library(dot3_${engine})
    dot3_add_engine(dot3_${engine} ${engine})
    target_link_libraries(dot3_${engine} PUBLIC dot3_host)
endfunction()

function(_dot3_add_wasm3)
    _dot3_add_engine(wasm3)
endfunction()

function(_dot3_add_aot)
    _dot3_add_engine(aot)
endfunction()

function(_dot3_add_app_wasm3)
    _dot3_add_library(dot3_app_wasm3)
    dot3_add_app_engine(dot3_app_wasm3 wasm3 "")
    target_link_libraries(dot3_app_wasm3 PUBLIC dot3_host m)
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

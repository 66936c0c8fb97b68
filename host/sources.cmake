# The host's C, for every CMake build. A build folder that is kept notices files that come and go.

# Sets `result` to the C files in these folders of host/, which may have wildcards.
function(dot3_host_sources result)
    list(TRANSFORM ARGN REPLACE "(.+)" "/\\1/*.c")
    list(TRANSFORM ARGN PREPEND "${CMAKE_CURRENT_FUNCTION_LIST_DIR}")
    file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
    set(${result} ${sources} PARENT_SCOPE)
endfunction()

# What needs only the C library.
function(dot3_portable_sources result)
    dot3_host_sources(sources agent app storage)
    set(${result} ${sources} PARENT_SCOPE)
endfunction()

# What needs lwIP's headers too, and so the program's own lwipopts.h.
function(dot3_lwip_sources result)
    dot3_host_sources(sources lwip)
    set(${result} ${sources} PARENT_SCOPE)
endfunction()

# Lets a target include "w5500.h" and its like. These folders are searched last, since they also
# hold such names as private.h, which must not hide a program's own.
function(dot3_include_drivers target)
    set(drivers "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/drivers")
    file(GLOB entries "${drivers}/*")
    foreach(entry IN LISTS drivers entries)
        if(IS_DIRECTORY "${entry}")
            target_compile_options(${target} PRIVATE "-idirafter${entry}")
        endif()
    endforeach()
endfunction()

# The SDK's linker scripts put all of libgcc.a and libm.a in RAM, by those names. The routines for
# floats take 13 KB, and only an application calls them. Copies under other names stay in flash.

# Copies one of the compiler's libraries, with just the members that match.
function(_dot3_copy_library result library members)
    separate_arguments(flags NATIVE_COMMAND "${CMAKE_C_FLAGS}")
    execute_process(COMMAND "${CMAKE_C_COMPILER}" ${flags} -print-file-name=lib${library}.a
        OUTPUT_VARIABLE original OUTPUT_STRIP_TRAILING_WHITESPACE)
    set(copy "${CMAKE_CURRENT_BINARY_DIR}/lib${library}_in_flash.a")
    if("${original}" IS_NEWER_THAN "${copy}")
        configure_file("${original}" "${copy}" COPYONLY)
        execute_process(COMMAND "${CMAKE_AR}" t "${copy}" OUTPUT_VARIABLE listing)
        string(REGEX MATCHALL "[^\r\n]+" others "${listing}")
        list(FILTER others EXCLUDE REGEX "${members}")
        execute_process(COMMAND "${CMAKE_AR}" d "${copy}" ${others})
    endif()
    set(${result} "${copy}" PARENT_SCOPE)
endfunction()

function(dot3_keep_floats_in_flash library)
    _dot3_copy_library(maths m ".")
    _dot3_copy_library(arithmetic gcc "[sd]f")
    get_target_property(others ${library} INTERFACE_LINK_LIBRARIES)
    list(REMOVE_ITEM others m)
    set_property(TARGET ${library} PROPERTY INTERFACE_LINK_LIBRARIES
        ${others} "${maths}" "${arithmetic}")
endfunction()

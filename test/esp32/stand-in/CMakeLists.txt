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
add_compile_definitions("ESP_IDF_VERSION=(${IDF_VERSION_MAJOR} << 16 | ${IDF_VERSION_MINOR} << 8)")
if(CONFIG_DOT3_MDNS)
    add_compile_definitions(LWIP_IGMP=1 LWIP_NUM_NETIF_CLIENT_DATA=1 MIB2_STATS=1)
endif()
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

# It is asked only for the folder of lwIP's component, which has lwIP in a folder of its own.
macro(idf_component_get_property variable component property)
    file(CREATE_LINK "${LWIP}" "${CMAKE_BINARY_DIR}/lwip" SYMBOLIC)
    set(${variable} "${CMAKE_BINARY_DIR}")
endmacro()

add_subdirectory(../../../boards/esp32/components/dot3 dot3)
add_subdirectory(../../../boards/esp32/firmware/main main)
target_link_libraries(main PRIVATE dot3)

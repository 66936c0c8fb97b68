# dot3's own ESP32 firmware. `dot3 build` drives this project.
cmake_minimum_required(VERSION 3.18)
set(EXTRA_COMPONENT_DIRS "${CMAKE_CURRENT_LIST_DIR}/../components/dot3")
set(COMPONENTS main)
include("$ENV{IDF_PATH}/tools/cmake/project.cmake")
# For the IP groups. ESP-IDF has no option for these, and they change lwIP's structs for everyone.
idf_build_set_property(COMPILE_DEFINITIONS "MIB2_STATS=1;LWIP_STATS_LARGE=1" APPEND)
project(dot3)

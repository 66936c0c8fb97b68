# dot3's own ESP32 firmware. `dot3 build` drives this project.
cmake_minimum_required(VERSION 3.18)
set(EXTRA_COMPONENT_DIRS "${CMAKE_CURRENT_LIST_DIR}/../components/dot3")
set(COMPONENTS main)
include("$ENV{IDF_PATH}/tools/cmake/project.cmake")
project(dot3)

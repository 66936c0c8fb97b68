cmake_minimum_required(VERSION 3.18)
include(dot3_import.cmake) # written by `dot3 cmake`
project(thermometer C CXX ASM)
pico_sdk_init()

add_executable(thermometer main.c thermometer.c)
target_include_directories(thermometer PRIVATE .) # for lwipopts.h
target_link_libraries(thermometer pico_stdlib pico_lwip_nosys hardware_adc hardware_watchdog)

dot3_add_agent(thermometer BOARD w5500-evb-pico CONFIG thermometer.json)

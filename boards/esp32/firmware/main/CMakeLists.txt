# A file given to --source may use any of ESP-IDF's drivers, whose names vary with its version.
# What it does not use is not linked.
file(GLOB drivers RELATIVE "$ENV{IDF_PATH}/components" "$ENV{IDF_PATH}/components/esp_driver_*")
set(services driver esp_adc esp_event esp_partition esp_ringbuf esp_timer lwip nvs_flash pthread)

# The whole archive is linked, so that a user's dot3_application_start replaces the weak one.
idf_component_register(SRCS main.c PRIV_REQUIRES dot3 ${drivers} ${services} WHOLE_ARCHIVE)

target_sources(${COMPONENT_LIB} PRIVATE ${DOT3_USER_SOURCES})
if(DOT3_OBJECTS_FOLDER)
    target_sources(${COMPONENT_LIB} PRIVATE "${DOT3_OBJECTS_FOLDER}/dot3_objects.c")
    target_include_directories(${COMPONENT_LIB} PRIVATE "${DOT3_OBJECTS_FOLDER}")
    target_compile_definitions(${COMPONENT_LIB} PRIVATE DOT3_HAS_OBJECTS)
endif()

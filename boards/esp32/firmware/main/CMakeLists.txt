# The whole archive is linked, so that a user's dot3_application_start replaces the weak one.
idf_component_register(SRCS main.c PRIV_REQUIRES dot3 driver WHOLE_ARCHIVE)

target_sources(${COMPONENT_LIB} PRIVATE ${DOT3_USER_SOURCES})
if(DOT3_OBJECTS_FOLDER)
    target_sources(${COMPONENT_LIB} PRIVATE "${DOT3_OBJECTS_FOLDER}/dot3_objects.c")
    target_include_directories(${COMPONENT_LIB} PRIVATE "${DOT3_OBJECTS_FOLDER}")
    target_compile_definitions(${COMPONENT_LIB} PRIVATE DOT3_HAS_OBJECTS)
endif()

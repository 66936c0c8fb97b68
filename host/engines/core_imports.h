/* The core's imports, as both engines call them. */
#ifndef DOT3_CORE_IMPORTS_H
#define DOT3_CORE_IMPORTS_H

#include "instance.h"

#define DEFINE_IMPORT(module_name, name, argument_count)                                           \
    OUT_OF_LINE u32 import_##module_name(core_instance *instance, const u32 *arguments) {          \
        dot3_agent *agent = instance->control->owner;                                              \
        const u32 result = (u32)dot3_import_##name(agent, arguments);                              \
        if (agent->import_fault)                                                                   \
            trap(instance, agent->import_fault);                                                   \
        return result;                                                                             \
    }
DOT3_IMPORTS(DEFINE_IMPORT)

#endif

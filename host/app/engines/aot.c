/* Runs the one application that was translated to C when the firmware was built. */
#include "../app.h"

#include <math.h>
#include <stdlib.h>

#include "dot3_app_aot.h" /* generated */

#define LEAST_MEMORY_BYTES APP_MEMORY_BYTES
#undef DOT3_IN_RAM
#define DOT3_IN_RAM
#include "../../engines/aot_runtime.h"
#include "floats.h"

/* An application may recurse, on the board's own stack. */
#define STACK_BYTES (256 * sizeof(void *) * (sizeof(void *) / sizeof(uint32_t)))
static uintptr_t stack_limit;
#undef FUNC_PROLOGUE
#define FUNC_PROLOGUE                                                                              \
    if ((uintptr_t)__builtin_frame_address(0) < stack_limit)                                       \
    trap(instance, "stack overflow")

#define NUMBER_IMPORT(module_name, name, argument_count) NUMBER_OF_##name,
enum { DOT3_APP_IMPORTS(NUMBER_IMPORT) };

#define DEFINE_IMPORT(module_name, name, argument_count)                                           \
    OUT_OF_LINE u32 import_##module_name(core_instance *instance, const u32 *arguments) {          \
        dot3_app *app = instance->control->owner;                                                  \
        const u32 result = (u32)dot3_app_import(app, NUMBER_OF_##name, arguments, argument_count); \
        if (app->import_fault)                                                                     \
            trap(instance, app->import_fault);                                                     \
        return result;                                                                             \
    }
DOT3_APP_IMPORTS(DEFINE_IMPORT)

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-label"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-parameter"
#include "dot3_app_aot.inc"
#pragma GCC diagnostic pop

#include "../../engines/lifecycle.h"

static const char *create(dot3_app *app, const uint8_t *code) {
    (void)code;
    core_instance *instance = app->instance = allocate(app, APP_MEMORY_BYTES);
    if (!instance)
        return ALLOCATION_FAILED;
    app->memory = instance->memory;
    return NULL;
}

static const char *call_within_stack(void *state, uint32_t export_index, uint32_t *result) {
    stack_limit = (uintptr_t)__builtin_frame_address(0) - STACK_BYTES;
    return call(state, export_index, result);
}

const dot3_app_engine dot3_app_engine_aot = {
    .create = create,
    .reset = reset,
    .call = call_within_stack,
    .destroy = destroy,
    .code_checksum = APP_CODE_CHECKSUM,
    .memory_bytes = APP_MEMORY_BYTES,
};

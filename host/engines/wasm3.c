/* Runs the core under wasm3. All of it is compiled at boot, so nothing is allocated later. */

/* m3_core.c asks for these too late, since wasm3_config.h has included its header by then. */
#define M3_IMPLEMENT_ERROR_STRINGS
#include "wasm3_config.h"

#include <stdlib.h>
#include <string.h>

/* Limiting memory and resetting a module need wasm3's private structures. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
#include <m3_env.h>
#pragma GCC diagnostic pop

#include "../agent.h"

/* wasm3's own stack, for the core's arguments, locals and constants. Overflowing it is a trap. */
#ifndef DOT3_WASM3_STACK_BYTES
#define DOT3_WASM3_STACK_BYTES 4096
#endif

#define OPCODE_I32_CONST 0x41

static const char *const export_names[] = {
    [DOT3_EXPORT_START] = "start",
    [DOT3_EXPORT_RECEIVE] = "receive",
    [DOT3_EXPORT_TICK] = "tick",
    [DOT3_EXPORT_NOTIFY] = "notify",
};
#define EXPORT_COUNT (sizeof export_names / sizeof export_names[0])

typedef struct {
    const char *name;
    int32_t (*function)(dot3_agent *agent, const uint32_t *arguments);
    uint8_t argument_count;
} import;

#define IMPORT_ENTRY(module_name, name, count) {#module_name, dot3_import_##name, count},
static const import imports[] = {DOT3_IMPORTS(IMPORT_ENTRY)};

static const char *const signatures[DOT3_IMPORT_MAX_ARGUMENTS + 1] = {
    "i()", "i(i)", "i(ii)", "i(iii)", "i(iiii)", "i(iiiii)",
};

typedef struct {
    dot3_agent *agent;
    IM3Environment environment;
    IM3Runtime runtime;
    IM3Module module;
    IM3Function exports[EXPORT_COUNT];
    int64_t *initial_globals;
} wasm3_instance;

/* `slots` holds the result and then the arguments, each in the first half of 64 bits. */
static const void *call_import(IM3Runtime runtime, IM3ImportContext context, uint64_t *slots,
                               void *memory) {
    (void)memory;
    const import *entry = context->userdata;
    dot3_agent *agent = runtime->userdata;
    uint32_t *words = (uint32_t *)slots;
    const size_t words_per_slot = sizeof *slots / sizeof *words;
    uint32_t arguments[DOT3_IMPORT_MAX_ARGUMENTS];
    for (size_t at = 0; at < entry->argument_count; at++)
        arguments[at] = words[(1 + at) * words_per_slot];
    words[0] = (uint32_t)entry->function(agent, arguments);
    return agent->import_fault;
}

static M3Result link_imports(IM3Module module) {
    for (size_t at = 0; at < sizeof imports / sizeof imports[0]; at++) {
        const import *entry = &imports[at];
        M3Result failure =
            m3_LinkRawFunctionEx(module, DOT3_IMPORT_MODULE, entry->name,
                                 signatures[entry->argument_count], call_import, entry);
        /* The core need not use every import. */
        if (failure && failure != m3Err_functionLookupFailed)
            return failure;
    }
    return m3Err_none;
}

static M3Result load_module(wasm3_instance *instance, const dot3_engine *engine) {
    M3Result failure = m3_ParseModule(instance->environment, &instance->module, engine->module,
                                      (uint32_t)*engine->module_length);
    if (failure)
        return failure;
    failure = m3_LoadModule(instance->runtime, instance->module);
    if (failure) {
        m3_FreeModule(instance->module); /* the runtime has not taken it over */
        return failure;
    }
    failure = link_imports(instance->module);
    if (!failure)
        failure = m3_CompileModule(instance->module);
    for (size_t at = 0; !failure && at < EXPORT_COUNT; at++)
        failure = m3_FindFunction(&instance->exports[at], instance->runtime, export_names[at]);
    return failure;
}

static M3Result remember_globals(wasm3_instance *instance) {
    const M3Module *module = instance->module;
    instance->initial_globals = calloc(module->numGlobals, sizeof(int64_t));
    if (!instance->initial_globals && module->numGlobals > 0)
        return m3Err_mallocFailed;
    for (uint32_t at = 0; at < module->numGlobals; at++)
        instance->initial_globals[at] = module->globals[at].i64Value;
    return m3Err_none;
}

const char *dot3_wasm3_create(const dot3_engine *engine, dot3_agent *agent) {
    wasm3_instance *instance = calloc(1, sizeof *instance);
    if (!instance)
        return m3Err_mallocFailed;
    agent->instance = instance;
    instance->agent = agent;
    instance->environment = m3_NewEnvironment();
    if (instance->environment)
        instance->runtime = m3_NewRuntime(instance->environment, DOT3_WASM3_STACK_BYTES, agent);
    if (!instance->runtime)
        return m3Err_mallocFailed;
    instance->runtime->memoryLimit = agent->memory_bytes;

    M3Result failure = load_module(instance, engine);
    if (failure)
        return failure;
    uint32_t memory_bytes = 0;
    agent->memory = m3_GetMemory(instance->runtime, &memory_bytes, 0);
    if (memory_bytes != agent->memory_bytes)
        return m3Err_wasmMemoryOverflow;
    return remember_globals(instance);
}

/* wasm3's own routine compiles the offset's expression, and allocates to do it. */
static M3Result copy_segment(const M3DataSegment *segment, const dot3_agent *agent) {
    bytes_t expression = segment->initExpr;
    const bytes_t end = expression + segment->initExprSize;
    int32_t offset;
    if (*expression++ != OPCODE_I32_CONST || ReadLEB_i32(&offset, &expression, end) || offset < 0 ||
        (uint64_t)offset + segment->size > agent->memory_bytes)
        return m3Err_wasmMalformed;
    memcpy(agent->memory + offset, segment->data, segment->size);
    return m3Err_none;
}

const char *dot3_wasm3_reset(void *state) {
    const wasm3_instance *instance = state;
    const M3Module *module = instance->module;
    memset(instance->agent->memory, 0, instance->agent->memory_bytes);
    for (uint32_t at = 0; at < module->numGlobals; at++)
        module->globals[at].i64Value = instance->initial_globals[at];
    M3Result failure = m3Err_none;
    for (uint32_t at = 0; !failure && at < module->numDataSegments; at++)
        failure = copy_segment(&module->dataSegments[at], instance->agent);
    return failure;
}

const char *dot3_wasm3_call(void *state, uint32_t export_index, uint32_t *result) {
    const wasm3_instance *instance = state;
    M3Result trap = m3_Call(instance->exports[export_index], 0, NULL);
    /* A result is left in the first slot, where m3_GetResults would fetch it. */
    *result = *(const uint32_t *)instance->runtime->stack;
    return trap;
}

void dot3_wasm3_destroy(void *state) {
    wasm3_instance *instance = state;
    m3_FreeRuntime(instance->runtime);
    m3_FreeEnvironment(instance->environment);
    free(instance->initial_globals);
    free(instance);
}

/* Compiles an application's module with wasm3 when the board starts, and interprets it. */
#include "trampoline.h"

#define STACK_BYTES 2048
#define EXPORT_COUNT (DOT3_APP_EXPORT_SERVE + 1)

typedef struct {
    IM3Environment environment;
    IM3Runtime runtime;
    IM3Module module;
    IM3Function exports[EXPORT_COUNT];
} instance;

typedef struct {
    const char *name;
    uint32_t argument_count;
} import;

#define LIST_IMPORT(module_name, name, argument_count) {#module_name, argument_count},
static const import imports[] = {DOT3_APP_IMPORTS(LIST_IMPORT)};

/* wasm3 gives 64 bits to the result, and then to each argument. */
static const void *call_import(IM3Runtime runtime, IM3ImportContext context, uint64_t *slots,
                               void *memory) {
    (void)memory;
    dot3_app *app = runtime->userdata;
    const import *called = context->userdata;
    uint32_t arguments[DOT3_LIMIT_IMPORT_ARGUMENTS];
    for (uint32_t at = 0; at < called->argument_count; at++)
        arguments[at] = *(uint32_t *)(slots + 1 + at);
    *(int32_t *)slots =
        dot3_app_import(app, (uint32_t)(called - imports), arguments, called->argument_count);
    return app->import_fault;
}

static M3Result link_import(IM3Module module, IM3Function function) {
    for (const import *known = imports; known < imports + M3_COUNT_OF(imports); known++) {
        if (strcmp(function->import.fieldUtf8, known->name) == 0 &&
            function->funcType->numArgs == known->argument_count &&
            function->funcType->numRets == 1)
            return CompileRawFunction(module, function, (const void *)call_import, known);
    }
    return "it needs a function that this firmware lacks";
}

static M3Result link_functions(instance *self) {
    static const char *const names[EXPORT_COUNT] = {
        [DOT3_APP_EXPORT_START] = "start", [DOT3_APP_EXPORT_SERVE] = "serve"};
    M3Result failure = m3Err_none;
    for (u32 at = 0; !failure && at < self->module->numFuncImports; at++)
        failure = link_import(self->module, &self->module->functions[at]);
    for (size_t at = 0; !failure && at < EXPORT_COUNT; at++) {
        self->exports[at] = v_FindFunction(self->module, names[at]);
        if (!self->exports[at] || !self->exports[at]->wasm)
            failure = m3Err_functionLookupFailed;
    }
    return failure;
}

static M3Result load(instance *self, const uint8_t *code, uint32_t length) {
    M3Result failure = m3_ParseModule(self->environment, &self->module, code, length);
    if (!failure && (failure = m3_LoadModule(self->runtime, self->module)))
        m3_FreeModule(self->module);
    if (!failure)
        failure = link_functions(self);
    return failure ? failure : m3_CompileModule(self->module);
}

static const char *create(dot3_app *app, const uint8_t *code) {
    instance *self = app->instance = calloc(1, sizeof *self);
    if (!self || !(self->environment = m3_NewEnvironment()) ||
        !(self->runtime = m3_NewRuntime(self->environment, STACK_BYTES, app)))
        return m3Err_mallocFailed;
    self->runtime->memoryLimit = app->contents->memory_bytes;
    const M3Result failure = load(self, code, app->contents->code_length);
    if (failure)
        return failure;
    M3MemoryHeader *memory = self->runtime->memory.mallocated;
    if (memory->length != app->contents->memory_bytes)
        return m3Err_wasmMalformed;
    app->memory = m3MemData(memory);
    return NULL;
}

static const char *reset(void *state) {
    instance *self = state;
    M3Memory *memory = &self->runtime->memory;
    memset(m3MemData(memory->mallocated), 0, memory->mallocated->length);
    const M3Result failure = InitGlobals(self->module);
    return failure ? failure : InitDataSegments(memory, self->module);
}

static const char *call(void *state, uint32_t export_index, uint32_t *result) {
    static const char mark[] = "[trap] ";
    instance *self = state;
    const IM3Runtime runtime = self->runtime;
    const char *trap = RunCode(self->exports[export_index]->compiled, runtime->stack,
                               runtime->memory.mallocated, d_m3OpDefaultArgs);
    *result = *(uint32_t *)runtime->stack;
    return trap && strncmp(trap, mark, strlen(mark)) == 0 ? trap + strlen(mark) : trap;
}

static void destroy(void *state) {
    instance *self = state;
    m3_FreeRuntime(self->runtime);
    m3_FreeEnvironment(self->environment);
    free(self);
}

const dot3_app_engine dot3_app_engine_wasm3 = {
    .create = create, .reset = reset, .call = call, .destroy = destroy};

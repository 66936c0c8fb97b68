/* wasm3's compiler as a Node addon. It runs nothing: it lists the threaded code that it makes of a
 * module, with the kind of each word, as JSON. listing.ts describes the result. */
#include "../../host/engines/wasm3/config.h"

#include <inttypes.h>
#include <node_api.h>
#include <stdio.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#include <m3_env.h>
#include <m3_exec_defs.h>

#define OPCODE_I32_CONST 0x41
#define MOST_WORDS 65536
#define STACK_BYTES 64

typedef enum { OPERATION, POINTER, SLOT, NUMBER } word_kind;

/* Where the words of one function were put. Branches are patched later, so they are read last. */
static struct {
    pc_t address;
    uint64_t position; /* the same on every run, as an address is not */
    word_kind kind;
} words[MOST_WORDS];
static size_t word_count;

static IM3CodePage note_word(IM3CodePage page, word_kind kind) {
    if (word_count < MOST_WORDS) {
        words[word_count].address = GetPagePC(page);
        words[word_count].position = (uint64_t)page->info.sequence << 32 | page->info.lineIndex;
        words[word_count].kind = kind;
    }
    word_count++;
    return page;
}

/* The type of the value that the compiler emits tells its kind. */
#undef EmitWord
#define EmitWord(page, word)                                                                       \
    EmitWord_impl(note_word(page, _Generic(word, IM3Operation: OPERATION, default: POINTER)),      \
                  (void *)(word))
#define EmitWord32(page, word)                                                                     \
    EmitWord32(note_word(page, _Generic(word, i32: SLOT, default: NUMBER)), word)

/* Each operation becomes a function that returns its name. */
#undef d_m3Op
#define d_m3Op(name)                                                                               \
    static m3ret_t op_##name(d_m3OpSig) {                                                          \
        return #name;                                                                              \
    }                                                                                              \
    static inline m3ret_t unused_##name(d_m3OpSig)

#include <m3_compile.c>

static const char *separator(size_t index) {
    return index > 0 ? "," : "";
}

/* 0 where dead code points at no word. */
static uint64_t position_of(const void *address) {
    for (size_t at = 0; at < word_count; at++) {
        if (words[at].address == address)
            return words[at].position;
    }
    return 0;
}

static void list_pointer(FILE *out, const M3Module *module, const void *pointer) {
    const size_t function =
        ((uintptr_t)pointer - (uintptr_t)module->functions) / sizeof(M3Function);
    const size_t global = ((uintptr_t)pointer - (uintptr_t)module->globals) / sizeof(M3Global);
    if (function < module->numFunctions)
        fprintf(out, "\"function\",%zu", function);
    else if (global < module->numGlobals)
        fprintf(out, "\"global\",%zu", global);
    else
        fprintf(out, "\"target\",%" PRIu64, position_of(pointer));
}

static void list_words(FILE *out, const M3Module *module) {
    for (size_t at = 0; at < word_count; at++) {
        const pc_t word = words[at].address;
        uint32_t number;
        memcpy(&number, word, sizeof number);
        fprintf(out, "%s[%" PRIu64 ",", separator(at), words[at].position);
        if (words[at].kind == OPERATION && *word)
            fprintf(out, "\"operation\",\"%s\"", (const char *)((IM3Operation)*word)(0, 0, 0, 0));
        else if (words[at].kind == OPERATION)
            fputs("\"operation\",\"Unreachable\"", out); /* a select in dead code has none */
        else if (words[at].kind == POINTER)
            list_pointer(out, module, *word);
        else
            fprintf(out, "\"%s\",%" PRIu32, words[at].kind == SLOT ? "slot" : "number", number);
        fputc(']', out);
    }
}

static M3Result list_code(FILE *out, M3Function *function) {
    word_count = 0;
    const M3Result failure = CompileFunction(function);
    if (failure)
        return failure;
    if (word_count > MOST_WORDS)
        return "a function is too long";
    /* A call then names this function, and not the address of its code. */
    function->compiled = NULL;

    const M3Compilation *compilation = &function->module->runtime->compilation;
    fprintf(out, "\"firstLocal\":%u,\"firstConstant\":%u,\"firstTemporary\":%u,\"constants\":[",
            compilation->slotFirstLocalIndex, compilation->slotFirstConstIndex,
            compilation->slotFirstDynamicIndex);
    for (size_t at = 0; at < function->numConstantBytes / sizeof(m3slot_t); at++)
        fprintf(out, "%s%" PRIu32, separator(at), compilation->constants[at]);
    fputs("],\"words\":[", out);
    list_words(out, function->module);
    fputc(']', out);
    return m3Err_none;
}

static M3Result list_functions(FILE *out, M3Module *module) {
    /* To the compiler, this is what links an import. */
    for (size_t at = 0; at < module->numFunctions; at++)
        module->functions[at].module = module;
    M3Result failure = m3Err_none;
    for (size_t at = 0; !failure && at < module->numFunctions; at++) {
        M3Function *function = &module->functions[at];
        fprintf(out, "%s{", separator(at));
        if (function->export_name)
            fprintf(out, "\"export\":\"%s\",", function->export_name);
        if (function->import.fieldUtf8)
            fprintf(out, "\"import\":\"%s\"", function->import.fieldUtf8);
        else
            failure = list_code(out, function);
        fputc('}', out);
    }
    return failure;
}

static M3Result list_constant(FILE *out, bytes_t expression, size_t length) {
    int32_t value;
    const bytes_t end = expression + length;
    if (length == 0 || *expression++ != OPCODE_I32_CONST || ReadLEB_i32(&value, &expression, end))
        return "an initial value is not a 32-bit constant";
    fprintf(out, "%" PRIu32, (uint32_t)value);
    return m3Err_none;
}

static M3Result list_module(FILE *out, M3Module *module) {
    fputs("{\"functions\":[", out);
    M3Result failure = list_functions(out, module);
    fputs("],\"globals\":[", out);
    for (size_t at = 0; !failure && at < module->numGlobals; at++) {
        fputs(separator(at), out);
        failure =
            list_constant(out, module->globals[at].initExpr, module->globals[at].initExprSize);
    }
    fputs("],\"segments\":[", out);
    for (size_t at = 0; !failure && at < module->numDataSegments; at++) {
        const M3DataSegment *segment = &module->dataSegments[at];
        fprintf(out, "%s{\"address\":", separator(at));
        failure = list_constant(out, segment->initExpr, segment->initExprSize);
        fputs(",\"bytes\":[", out);
        for (size_t byte = 0; byte < segment->size; byte++)
            fprintf(out, "%s%u", separator(byte), segment->data[byte]);
        fputs("]}", out);
    }
    fputs("]}", out);
    return failure;
}

static M3Result compile(FILE *out, const uint8_t *wasm, size_t length) {
    const IM3Environment environment = m3_NewEnvironment();
    const IM3Runtime runtime = environment ? m3_NewRuntime(environment, STACK_BYTES, NULL) : NULL;
    IM3Module module = NULL;
    M3Result failure = m3Err_mallocFailed;
    if (runtime)
        failure = m3_ParseModule(environment, &module, wasm, (uint32_t)length);
    if (!failure) {
        module->runtime = runtime; /* loading would run the module's initial values */
        failure = list_module(out, module);
    }
    m3_FreeModule(module);
    m3_FreeRuntime(runtime);
    m3_FreeEnvironment(environment);
    return failure;
}

/* Takes a Buffer with a module, and returns a string. */
static napi_value list(napi_env env, napi_callback_info info) {
    napi_value argument, result = NULL;
    size_t count = 1, wasm_length, text_length;
    void *wasm;
    char *text = NULL;
    napi_get_cb_info(env, info, &count, &argument, NULL, NULL);
    M3Result failure = "expected a Buffer";
    if (napi_get_buffer_info(env, argument, &wasm, &wasm_length) == napi_ok) {
        FILE *out = open_memstream(&text, &text_length);
        failure = out ? compile(out, wasm, wasm_length) : m3Err_mallocFailed;
        if (out && fclose(out) != 0)
            failure = m3Err_mallocFailed;
    }
    if (failure)
        napi_throw_error(env, NULL, failure);
    else
        napi_create_string_utf8(env, text, text_length, &result);
    free(text);
    return result;
}

NAPI_MODULE_INIT() {
    napi_value function;
    napi_create_function(env, "list", NAPI_AUTO_LENGTH, list, NULL, &function);
    napi_set_named_property(env, exports, "list", function);
    return exports;
}

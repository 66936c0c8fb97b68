/* All of wasm3, compiler included, as one unit whose operations do not nest.
 *
 * In wasm3 an operation ends by calling the next, and Thumb-1 and Xtensa have no tail calls. Here
 * each returns to one loop. The core's engine is faster, but needs its code before it is linked. */
#ifndef DOT3_TRAMPOLINE_H
#define DOT3_TRAMPOLINE_H

#include "../app.h"

#define d_m3HasFloat 1
#define d_m3VerboseErrorMessages 0
#define d_m3Use32BitSlots 1
#define d_m3CodePageAlignSize 512
#define d_m3MaxFunctionStackHeight (DOT3_APP_LIMIT_FUNCTION_VALUES + 8)
#define d_m3MaxConstantTableSize 32

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#pragma GCC diagnostic ignored "-Wsign-compare"
#pragma GCC diagnostic ignored "-Wtype-limits"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#define M3_IMPLEMENT_ERROR_STRINGS
#include <m3_core.h>

/* A call that has not yet returned. */
typedef struct {
    pc_t pc;
    m3stack_t frame;
    m3reg_t r0;
    f64 fp0;
} call_record;

typedef struct {
    call_record now;
    M3MemoryHeader *memory;
    size_t depth;
    call_record calls[DOT3_APP_LIMIT_CALL_DEPTH];
} machine;

/* An operation returns this, a trap, or NULL at the end of its function. */
static const char GO_ON[1];

/* In place of m3_exec_defs.h. */
#define m3_exec_defs_h
typedef m3ret_t (*IM3Operation)(machine *vm);
#define m3MemData(header) ((u8 *)((M3MemoryHeader *)(header) + 1))
#define m3MemRuntime(header) (((M3MemoryHeader *)(header))->runtime)
#define m3MemInfo(header) (&m3MemRuntime(header)->memory)
#define d_m3RetSig static inline m3ret_t
#define d_m3Op(name) M3_NO_UBSAN static m3ret_t op_##name(machine *vm)
#define d_m3OpDefaultArgs 0
#define d_m3ClearRegisters
#define _pc (vm->now.pc)
#define _sp (vm->now.frame)
#define _r0 (vm->now.r0)
#define _fp0 (vm->now.fp0)
#define _mem (vm->memory)
#define nextOpImpl() GO_ON
#define nextOpDirect() return GO_ON
#define jumpOpDirect(target) return (_pc = (pc_t)(target), GO_ON)
/* Only the operations that are replaced below use it. */
#define Call(...) nested_call()

/* A module counts its own steps. This holds for one that dot3's compiler did not make. */
#define MOST_OPERATIONS (2 * DOT3_APP_LIMIT_STEPS_OF_REQUEST)

static m3ret_t RunCode(pc_t pc, m3stack_t frame, M3MemoryHeader *memory, int unused) {
    machine vm;
    vm.now = (call_record){.pc = pc, .frame = frame};
    vm.memory = memory;
    vm.depth = 0;
    for (u32 left = MOST_OPERATIONS; left > 0; left--) {
        const m3ret_t result = ((IM3Operation)*vm.now.pc++)(&vm);
        if (result == GO_ON)
            continue;
        if (result || vm.depth == 0)
            return result;
        vm.now = vm.calls[--vm.depth];
    }
    return dot3_message_text(DOT3_MESSAGE_APP_WORKED_TOO_LONG);
}

#define M3_COMPILE_OPCODES
#include <m3_env.h>
#include <m3_exec.h>

static m3ret_t invoke(machine *vm, pc_t callee) {
    const i32 frame_offset = immediate(i32);
    if (vm->depth == DOT3_APP_LIMIT_CALL_DEPTH)
        newTrap(m3Err_trapStackOverflow);
    vm->calls[vm->depth++] = vm->now;
    _sp += frame_offset;
    jumpOp(callee);
}

d_m3Op(Invoke) {
    return invoke(vm, immediate(pc_t));
}

/* The callee came later in the module. All are compiled before any runs. */
d_m3Op(InvokeLater) {
    const IM3Function function = immediate(IM3Function);
    return function->compiled ? invoke(vm, function->compiled) : m3Err_missingCompiledCode;
}

#define op_Call op_Invoke
#define op_Compile op_InvokeLater
#define op_ContinueLoop op_Branch
#define op_ContinueLoopIf op_BranchIf_r
/* These would nest, allocate, or do much work in one step. dot3's compiler leaves none. */
#define op_CallIndirect op_Unsupported
#define op_MemGrow op_Unsupported
#define op_MemCopy op_Unsupported
#define op_MemFill op_Unsupported

/* The compiler recurses for each block, on the board's small stack. `dot3 provision` knows firmware
 * with this engine by the message. */
#define Read_opcode(...)                                                                           \
    (o->block.depth > DOT3_APP_LIMIT_BLOCK_DEPTH ? "its blocks nest too deeply"                    \
                                                 : Read_opcode(__VA_ARGS__))
#include <m3_compile.c>
#undef Read_opcode

#include <m3_code.c>
#include <m3_core.c>
#include <m3_env.c>
#include <m3_function.c>
#include <m3_info.c>
#include <m3_module.c>
#include <m3_parse.c>
#pragma GCC diagnostic pop

#endif

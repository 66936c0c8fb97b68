/* Makes each of wasm3's operations an inline function, with its body unchanged.
 *
 * In wasm3 an operation ends by calling the next. Thumb-1 and Xtensa have no tail calls, so there
 * those calls nest. Here an operation returns, to a label of the interpreter that jumps to the next
 * one, and the compiler keeps the machine in registers. */
#ifndef DOT3_WASM3_MACHINE_H
#define DOT3_WASM3_MACHINE_H

#include "config.h"

#include "../core_imports.h"

/* A call that has not yet returned. */
typedef struct {
    void *const *pc;
    u8 *frame;
    s32 r0;
} call_record;

typedef struct {
    void *const *pc;
    u8 *frame;
    u8 *memory;
    s32 r0; /* wasm3's one register. The core has no 64-bit instruction */
    u32 memory_bytes;
    call_record *calls; /* grow down, towards the frames */

    /* The compiler knows these two in each operation, so they cost nothing when it runs. */
    void *const *next_slot; /* the operand that names it */
    u32 constants;          /* a bit for each slot to come: its operand is the value itself */
} machine;

DOT3_INLINE core_instance *instance_of(const machine *vm) {
    return (core_instance *)(void *)(vm->memory - offsetof(core_instance, memory));
}

/* What wasm3 adds an operand to, to reach a slot. For a constant the sum is the operand's own
 * address, so that no function copies its constants on entry. */
DOT3_INLINE void *slot_base(machine *vm) {
    const s32 *operand = (const s32 *)vm->next_slot++;
    const bool is_constant = vm->constants & 1;
    vm->constants >>= 1;
    return is_constant ? (u8 *)operand - *operand : vm->frame;
}

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#define M3_COMPILE_OPCODES
#include <m3_env.h>
#include <m3_exec_defs.h>

#undef d_m3Op
#undef d_m3ClearRegisters
#undef m3MemData
#undef nextOpImpl
#undef nextOpDirect
#undef jumpOpDirect

#define d_m3Op(name) DOT3_INLINE const char *op_##name(machine *vm)
#define _pc (vm->pc)
#define _sp slot_base(vm) /* so slots are counted in bytes */
#define _r0 (vm->r0)
#define _mem ((M3MemoryHeader *){&(M3MemoryHeader){.length = vm->memory_bytes}})
#define m3MemData(header) (vm->memory)
#define nextOpDirect() return NULL
#define jumpOpDirect(target) return (_pc = (target), NULL)

/* None of wasm3's C files is linked. */
#define m3Err_trapDivisionByZero TRAP_DIVIDE_BY_ZERO
#define m3Err_trapIntegerOverflow TRAP_OVERFLOW
#define m3Err_trapOutOfBoundsMemoryAccess TRAP_OUT_OF_BOUNDS
#define m3Err_trapUnreachable TRAP_UNREACHABLE

/* Only the operations that operations.h replaces use these. */
#define Call(...) nested_call()
#define nextOpImpl() NULL
#define d_m3ClearRegisters

#include <m3_exec.h>
#pragma GCC diagnostic pop

#endif

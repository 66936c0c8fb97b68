/* dot3's own operations, in the form of wasm3's. rewrite.ts puts them in place of those that nest
 * native calls, that hold an instance's addresses, or that check bounds with 64-bit sums.
 *
 * As in wasm3, `r` in a name is an operand in the register, and `s` one in a slot. */
#ifndef DOT3_WASM3_OPERATIONS_H
#define DOT3_WASM3_OPERATIONS_H

#include "machine.h"

/* wasm3 gives 64 bits to a result and to each argument. */
#define WORDS_PER_ARGUMENT 2

/* wasm3 adds signed numbers. Next to a comparison, the compiler may assume that they never wrap. */
/* clang-format off */
d_m3CommutativeOp_i(u32, Add, +)
d_m3CommutativeOp_i(u32, Multiply, *)
d_m3Op_i(u32, Subtract, -)
    /* clang-format on */

    /* Calls */

    /* wasm3 keeps its register across a call. */
    d_m3Op(Invoke) {
    const pc_t callee = immediate(pc_t);
    const u32 frame_offset = immediate(u32);
    *--vm->calls = (call_record){.pc = _pc, .frame = vm->frame, .r0 = _r0};
    vm->frame += frame_offset;
    jumpOp(callee);
}

/* Leaves room for the record of one more call. */
d_m3Op(CheckStack) {
    const u32 frame_bytes = immediate(u32);
    if (UNLIKELY((uintptr_t)vm->frame + frame_bytes > (uintptr_t)(vm->calls - 1)))
        newTrap("stack overflow");
    nextOp();
}

d_m3Op(Leave) {
    const call_record *call = vm->calls++;
    vm->frame = call->frame;
    _r0 = call->r0;
    jumpOp(call->pc);
}

typedef u32 import_function(core_instance *instance, const u32 *arguments);

d_m3Op(CallImport) {
    u32 *slots = slot_ptr(u32);
    import_function *import = (import_function *)immediate(void *);
    const u32 count = immediate(u32);
    u32 arguments[DOT3_LIMIT_IMPORT_ARGUMENTS];
    for (u32 at = 0; at < count; at++)
        arguments[at] = slots[(1 + at) * WORDS_PER_ARGUMENT];
    slots[0] = import(instance_of(vm), arguments);
    nextOp();
}

/* Memory */

/* The operand is the offset plus the size, and at most LEAST_MEMORY_BYTES. */
DOT3_INLINE u32 checked_address(machine *vm, u32 address, u32 size) {
    const u32 reach = immediate(u32);
    if (UNLIKELY(address > vm->memory_bytes - reach))
        trap_out_of_bounds(instance_of(vm));
    return address + reach - size;
}

#define IS_ALIGNED(type, address) (!DOT3_STRICT_ALIGNMENT || (address) % sizeof(type) == 0)

/* The operand is an aligned address that every instance has, or that of a global, below memory. */
#define FIXED_CELL(type) (*(type##_cell *)(void *)(vm->memory + immediate(i32)))

#define DEFINE_ACCESSES(type)                                                                      \
    DOT3_INLINE type load_##type(machine *vm, u32 base) {                                          \
        const u32 address = checked_address(vm, base, sizeof(type));                               \
        if (UNLIKELY(!IS_ALIGNED(type, address)))                                                  \
            return read_unaligned_##type(vm->memory + address);                                    \
        return *(const type##_cell *)(const void *)(vm->memory + address);                         \
    }                                                                                              \
    DOT3_INLINE void store_##type(machine *vm, u32 base, type value) {                             \
        const u32 address = checked_address(vm, base, sizeof(type));                               \
        if (UNLIKELY(!IS_ALIGNED(type, address)))                                                  \
            write_unaligned_##type(vm->memory + address, value);                                   \
        else                                                                                       \
            *(type##_cell *)(void *)(vm->memory + address) = value;                                \
    }                                                                                              \
    d_m3Op(Load_##type##_r) {                                                                      \
        _r0 = load_##type(vm, _r0);                                                                \
        nextOp();                                                                                  \
    }                                                                                              \
    d_m3Op(Load_##type##_s) {                                                                      \
        _r0 = load_##type(vm, slot(u32));                                                          \
        nextOp();                                                                                  \
    }                                                                                              \
    d_m3Op(Store_##type##_rs) {                                                                    \
        store_##type(vm, slot(u32), _r0);                                                          \
        nextOp();                                                                                  \
    }                                                                                              \
    d_m3Op(Store_##type##_sr) {                                                                    \
        store_##type(vm, _r0, slot(u32));                                                          \
        nextOp();                                                                                  \
    }                                                                                              \
    d_m3Op(Store_##type##_ss) {                                                                    \
        const u32 value = slot(u32);                                                               \
        store_##type(vm, slot(u32), value);                                                        \
        nextOp();                                                                                  \
    }                                                                                              \
    d_m3Op(LoadFixed_##type) {                                                                     \
        _r0 = FIXED_CELL(type);                                                                    \
        nextOp();                                                                                  \
    }                                                                                              \
    d_m3Op(StoreFixed_##type##_r) {                                                                \
        FIXED_CELL(type) = _r0;                                                                    \
        nextOp();                                                                                  \
    }                                                                                              \
    d_m3Op(StoreFixed_##type##_s) {                                                                \
        const u32 value = slot(u32);                                                               \
        FIXED_CELL(type) = value;                                                                  \
        nextOp();                                                                                  \
    }

DEFINE_ACCESSES(u8)
DEFINE_ACCESSES(u16)
DEFINE_ACCESSES(u32)

d_m3Op(CopyFixed) {
    u32 *to = slot_ptr(u32);
    *to = FIXED_CELL(u32);
    nextOp();
}

d_m3Op(MoveBytes) {
    const u32 from = slot(u32);
    memory_copy(instance_of(vm), slot(u32), from, _r0);
    nextOp();
}

d_m3Op(FillBytes) {
    const u32 value = slot(u32);
    memory_fill(instance_of(vm), slot(u32), value, _r0);
    nextOp();
}

#endif

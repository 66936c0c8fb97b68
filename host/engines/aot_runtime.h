/* What wasm2c's function bodies need, in place of wabt's own runtime. The names are wasm2c's.
 * The module's generated header comes first. */
#ifndef DOT3_AOT_RUNTIME_H
#define DOT3_AOT_RUNTIME_H

#include "instance.h"

#define UNREACHABLE trap(instance, TRAP_UNREACHABLE)

/* The core does not recurse, so its depth needs no count. */
#define FUNC_PROLOGUE
#define FUNC_EPILOGUE
#define WASM_RT_USE_SEGUE 0

/* Memory */

/* `offset` and `size` are constants, so this folds into one comparison, or none. */
DOT3_INLINE bool out_of_bounds(const core_instance *instance, u32 address, u32 offset, u32 size) {
    const u64 reach = (u64)offset + size;
    if (reach > LEAST_MEMORY_BYTES)
        return reach > instance->memory_bytes || address > instance->memory_bytes - (u32)reach;
    if (__builtin_constant_p(address) && address <= LEAST_MEMORY_BYTES - (u32)reach)
        return false;
    return address > instance->memory_bytes - (u32)reach;
}

DOT3_INLINE u8 *checked(core_instance *instance, u32 address, u32 offset, u32 size) {
    if (UNLIKELY(out_of_bounds(instance, address, offset, size)))
        trap_out_of_bounds(instance);
    return instance->memory + address + offset;
}

#define DEFINE_ACCESS(type)                                                                        \
    DOT3_INLINE type read_##type(core_instance *instance, u32 address, u32 offset) {               \
        const u8 *bytes = checked(instance, address, offset, sizeof(type));                        \
        if (UNLIKELY(MISALIGNED(type, address, offset)))                                           \
            return read_unaligned_##type(bytes);                                                   \
        return *(const type##_cell *)(const void *)bytes;                                          \
    }                                                                                              \
    DOT3_INLINE void write_##type(core_instance *instance, u32 address, u32 offset, type value) {  \
        u8 *bytes = checked(instance, address, offset, sizeof(type));                              \
        if (UNLIKELY(MISALIGNED(type, address, offset)))                                           \
            write_unaligned_##type(bytes, value);                                                  \
        else                                                                                       \
            *(type##_cell *)(void *)bytes = value;                                                 \
    }
#define MISALIGNED(type, address, offset)                                                          \
    (DOT3_STRICT_ALIGNMENT && (address + offset % WORD_OR_LESS(type)) % WORD_OR_LESS(type) != 0)

DEFINE_ACCESS(u8)
DEFINE_ACCESS(u16)
DEFINE_ACCESS(u32)
DEFINE_ACCESS(u64)

#define i32_load(...) read_u32(__VA_ARGS__)
#define i32_load8_u(...) ((u32)read_u8(__VA_ARGS__))
#define i32_load8_s(...) ((u32)(s8)read_u8(__VA_ARGS__))
#define i32_load16_u(...) ((u32)read_u16(__VA_ARGS__))
#define i32_load16_s(...) ((u32)(s16)read_u16(__VA_ARGS__))
#define i64_load(...) read_u64(__VA_ARGS__)
#define i64_load8_u(...) ((u64)read_u8(__VA_ARGS__))
#define i64_load8_s(...) ((u64)(s8)read_u8(__VA_ARGS__))
#define i64_load16_u(...) ((u64)read_u16(__VA_ARGS__))
#define i64_load16_s(...) ((u64)(s16)read_u16(__VA_ARGS__))
#define i64_load32_u(...) ((u64)read_u32(__VA_ARGS__))
#define i64_load32_s(...) ((u64)(s32)read_u32(__VA_ARGS__))

#define i32_store write_u32
#define i32_store8 write_u8
#define i32_store16 write_u16
#define i64_store write_u64
#define i64_store8 write_u8
#define i64_store16 write_u16
#define i64_store32 write_u32

/* Integers */

#define I32_CLZ(x) ((x) ? __builtin_clz(x) : 32)
#define I64_CLZ(x) ((x) ? __builtin_clzll(x) : 64)
#define I32_CTZ(x) ((x) ? __builtin_ctz(x) : 32)
#define I64_CTZ(x) ((x) ? __builtin_ctzll(x) : 64)
#define I32_POPCNT(x) __builtin_popcount(x)
#define I64_POPCNT(x) __builtin_popcountll(x)

#define TOP_BIT(x) (sizeof(x) * 8 - 1)
#define I32_ROTL(x, y) ((x) << ((y) & TOP_BIT(x)) | (x) >> (-(y) & TOP_BIT(x)))
#define I32_ROTR(x, y) I32_ROTL(x, -(y))
#define I64_ROTL I32_ROTL
#define I64_ROTR I32_ROTR

#define DIVISOR(y) (UNLIKELY((y) == 0) ? (trap(instance, TRAP_DIVIDE_BY_ZERO), (y)) : (y))
#define DIV_U(x, y) ((x) / DIVISOR(y))
#define REM_U(x, y) ((x) % DIVISOR(y))

#define DIV_S(type, least, x, y)                                                                   \
    (UNLIKELY((type)(x) == (least) && (type)(y) == -1) ? (trap(instance, TRAP_OVERFLOW), 0)        \
                                                       : (type)(x) / (type)DIVISOR(y))
#define REM_S(type, x, y) ((type)(y) == -1 ? 0 : (type)(x) % (type)DIVISOR(y))
#define I32_DIV_S(x, y) ((u32)DIV_S(s32, INT32_MIN, x, y))
#define I64_DIV_S(x, y) ((u64)DIV_S(s64, INT64_MIN, x, y))
#define I32_REM_S(x, y) ((u32)REM_S(s32, x, y))
#define I64_REM_S(x, y) ((u64)REM_S(s64, x, y))

/* Imports */

#define CALL_IMPORT(module_name, ...) import_##module_name(instance, (const u32[]){__VA_ARGS__})

#endif

/* All that wasm2c's function bodies need, in place of wabt's own runtime. The names are wasm2c's.
 * Every access is checked against the real size of memory, which is less than a page. */
#ifndef DOT3_AOT_RUNTIME_H
#define DOT3_AOT_RUNTIME_H

#include <setjmp.h>
#include <string.h>

#include "../agent.h"
#include "bytes.h"
#include "dot3_core_aot.h" /* generated: CORE_GLOBALS */

typedef uint8_t u8;
typedef int8_t s8;
typedef uint16_t u16;
typedef int16_t s16;
typedef uint32_t u32;
typedef int32_t s32;
typedef uint64_t u64;
typedef int64_t s64;

typedef struct {
    dot3_agent *agent;
    const char *trap;
    jmp_buf on_trap;
} core_control;

/* Memory lies inside the instance, so one register reaches it, its size and the globals. */
typedef struct {
    u32 memory_bytes;
    core_control *control;
    CORE_GLOBALS
    _Alignas(u32) u8 memory[];
} core_instance;

#define OUT_OF_LINE static __attribute__((noinline, unused))
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* Traps */

OUT_OF_LINE _Noreturn void trap(core_instance *instance, const char *reason) {
    instance->control->trap = reason;
    longjmp(instance->control->on_trap, 1);
}

OUT_OF_LINE _Noreturn void trap_out_of_bounds(core_instance *instance) {
    trap(instance, "out of bounds memory access");
}

#define UNREACHABLE trap(instance, "unreachable executed")

/* The core does not recurse, so its depth needs no count. */
#define FUNC_PROLOGUE
#define FUNC_EPILOGUE
#define WASM_RT_USE_SEGUE 0

/* Memory */

/* The agent never gives less, so a constant address below this needs no check when it runs. */
#define LEAST_MEMORY_BYTES DOT3_MEMORY_BASE_BYTES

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

/* Where the processor needs alignment, memcpy would take every access a byte at a time. */
#define DEFINE_ACCESS(type)                                                                        \
    typedef type __attribute__((                                                                   \
        may_alias, aligned(DOT3_STRICT_ALIGNMENT ? WORD_OR_LESS(type) : 1))) type##_cell;          \
    OUT_OF_LINE type read_unaligned_##type(const u8 *bytes) {                                      \
        type value;                                                                                \
        dot3_copy(&value, bytes, sizeof value);                                                    \
        return value;                                                                              \
    }                                                                                              \
    OUT_OF_LINE void write_unaligned_##type(u8 *bytes, type value) {                               \
        dot3_copy(bytes, &value, sizeof value);                                                    \
    }                                                                                              \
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
#define WORD_OR_LESS(type) (sizeof(type) < sizeof(u32) ? sizeof(type) : sizeof(u32))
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

DOT3_INLINE u8 *checked_range(core_instance *instance, u32 address, u32 length) {
    if (UNLIKELY(address > instance->memory_bytes || length > instance->memory_bytes - address))
        trap_out_of_bounds(instance);
    return instance->memory + address;
}

OUT_OF_LINE void memory_copy(core_instance *instance, u32 to, u32 from, u32 length) {
    u8 *target = checked_range(instance, to, length);
    const u8 *source = checked_range(instance, from, length);
    dot3_move(target, source, length);
}

OUT_OF_LINE void memory_fill(core_instance *instance, u32 to, u32 value, u32 length) {
    memset(checked_range(instance, to, length), (u8)value, length);
}

#define LOAD_DATA(instance, address, data, length)                                                 \
    memcpy(checked_range(instance, address, length), data, length)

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

#define DIVISOR(y) (UNLIKELY((y) == 0) ? (trap(instance, "integer divide by zero"), (y)) : (y))
#define DIV_U(x, y) ((x) / DIVISOR(y))
#define REM_U(x, y) ((x) % DIVISOR(y))

#define DIV_S(type, least, x, y)                                                                   \
    (UNLIKELY((type)(x) == (least) && (type)(y) == -1) ? (trap(instance, "integer overflow"), 0)   \
                                                       : (type)(x) / (type)DIVISOR(y))
#define REM_S(type, x, y) ((type)(y) == -1 ? 0 : (type)(x) % (type)DIVISOR(y))
#define I32_DIV_S(x, y) ((u32)DIV_S(s32, INT32_MIN, x, y))
#define I64_DIV_S(x, y) ((u64)DIV_S(s64, INT64_MIN, x, y))
#define I32_REM_S(x, y) ((u32)REM_S(s32, x, y))
#define I64_REM_S(x, y) ((u64)REM_S(s64, x, y))

/* Imports */

#define DEFINE_IMPORT(module_name, name, argument_count)                                           \
    OUT_OF_LINE u32 import_##module_name(core_instance *instance, const u32 *arguments) {          \
        dot3_agent *agent = instance->control->agent;                                              \
        const u32 result = (u32)dot3_import_##name(agent, arguments);                              \
        if (agent->import_fault)                                                                   \
            trap(instance, agent->import_fault);                                                   \
        return result;                                                                             \
    }
DOT3_IMPORTS(DEFINE_IMPORT)

#define CALL_IMPORT(module_name, ...) import_##module_name(instance, (const u32[]){__VA_ARGS__})

#endif

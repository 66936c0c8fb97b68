/* A running core, as both engines keep it: its memory and its traps. An application that is
 * translated ahead of time is kept so too. Every access is
 * checked against the real size of memory, which is less than a page.
 *
 * The engine's generated header comes first, and defines CORE_GLOBALS. */
#ifndef DOT3_INSTANCE_H
#define DOT3_INSTANCE_H

#include <setjmp.h>
#include <string.h>

#include "../agent/agent.h"
#include "bytes.h"

typedef uint8_t u8;
typedef int8_t s8;
typedef uint16_t u16;
typedef int16_t s16;
typedef uint32_t u32;
typedef int32_t s32;
typedef uint64_t u64;
typedef int64_t s64;
typedef float f32;
typedef double f64;

typedef struct {
    void *owner; /* the agent, or an application */
    const char *trap;
    jmp_buf *on_trap; /* of the innermost call: an application calls the core from inside it */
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

#define TRAP_DIVIDE_BY_ZERO "integer divide by zero"
#define TRAP_OVERFLOW "integer overflow"
#define TRAP_OUT_OF_BOUNDS "out of bounds memory access"
#define TRAP_UNREACHABLE "unreachable executed"

OUT_OF_LINE _Noreturn void trap(core_instance *instance, const char *reason) {
    instance->control->trap = reason;
    longjmp(*instance->control->on_trap, 1);
}

OUT_OF_LINE _Noreturn void trap_out_of_bounds(core_instance *instance) {
    trap(instance, TRAP_OUT_OF_BOUNDS);
}

/* Memory */

/* The agent never gives less, so a constant address below this needs no check when it runs. */
#ifndef LEAST_MEMORY_BYTES
#define LEAST_MEMORY_BYTES DOT3_MEMORY_BASE_BYTES
#endif

/* Where the processor needs alignment, memcpy would take every access a byte at a time. */
#define DEFINE_CELL(type)                                                                          \
    typedef type __attribute__((                                                                   \
        may_alias, aligned(DOT3_STRICT_ALIGNMENT ? WORD_OR_LESS(type) : 1))) type##_cell;          \
    DOT3_IN_RAM OUT_OF_LINE type read_unaligned_##type(const u8 *bytes) {                          \
        type value;                                                                                \
        dot3_copy(&value, bytes, sizeof value);                                                    \
        return value;                                                                              \
    }                                                                                              \
    DOT3_IN_RAM OUT_OF_LINE void write_unaligned_##type(u8 *bytes, type value) {                   \
        dot3_copy(bytes, &value, sizeof value);                                                    \
    }
#define WORD_OR_LESS(type) (sizeof(type) < sizeof(u32) ? sizeof(type) : sizeof(u32))

DEFINE_CELL(u8)
DEFINE_CELL(u16)
DEFINE_CELL(u32)
DEFINE_CELL(u64)

DOT3_INLINE u8 *checked_range(core_instance *instance, u32 address, u32 length) {
    if (UNLIKELY(address > instance->memory_bytes || length > instance->memory_bytes - address))
        trap_out_of_bounds(instance);
    return instance->memory + address;
}

DOT3_IN_RAM OUT_OF_LINE void memory_copy(core_instance *instance, u32 to, u32 from, u32 length) {
    u8 *target = checked_range(instance, to, length);
    const u8 *source = checked_range(instance, from, length);
    dot3_move(target, source, length);
}

OUT_OF_LINE void memory_fill(core_instance *instance, u32 to, u32 value, u32 length) {
    memset(checked_range(instance, to, length), (u8)value, length);
}

#define LOAD_DATA(instance, address, data, length)                                                 \
    memcpy(checked_range(instance, address, length), data, length)

#endif

/* Makes an overflow of the stack fault, so that the watchdog restarts the board. */
#include "board.h"

#include "hardware/sync.h"

#if PICO_RP2040
#include "hardware/structs/mpu.h"

#define GUARD_REGION 7     /* the SDK's own guard is region 0 */
#define GUARD_SIZE_FIELD 7 /* 2^(7 + 1) bytes */
#define MPU_EXECUTE_NEVER (1u << 28)

/* A region with no permissions. */
void dot3_board_guard_stack(void) {
    mpu_hw->rbar = (uintptr_t)dot3_board_stack | M0PLUS_MPU_RBAR_VALID_BITS | GUARD_REGION;
    mpu_hw->rasr = MPU_EXECUTE_NEVER | GUARD_SIZE_FIELD << M0PLUS_MPU_RASR_SIZE_LSB |
                   M0PLUS_MPU_RASR_ENABLE_BITS;
    mpu_hw->ctrl = M0PLUS_MPU_CTRL_PRIVDEFENA_BITS | M0PLUS_MPU_CTRL_ENABLE_BITS;
    __dsb();
    __isb();
}

#else

/* The Cortex-M33 has a limit for each stack pointer: that of `main`, and that of interrupts. */
void dot3_board_guard_stack(void) {
    extern const char __StackBottom[];
    const uintptr_t limit = (uintptr_t)dot3_board_stack + DOT3_STACK_GUARD_BYTES;
    pico_default_asm_volatile("msr psplim, %0" : : "r"(limit));
    pico_default_asm_volatile("msr msplim, %0" : : "r"(__StackBottom));
    __isb();
}

#endif

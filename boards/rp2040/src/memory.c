/* The stack that `main` runs on, and the high-water marks of stack and heap.
 *
 * The SDK's stack cannot outgrow a 4 KB bank, and interrupts use it too. So `main` runs on the
 * process stack pointer, and the SDK's stack is left to interrupts. */
#include "board.h"

#include <malloc.h>
#include <reent.h>

#include "pico/time.h"

#define UNUSED_STACK_WORD 0xd073d073u
#define SCAN_INTERVAL_MS 1000

#define GUARD_WORDS (DOT3_STACK_GUARD_BYTES / sizeof(uint32_t))

extern void *sbrk(ptrdiff_t increment);

static uint32_t *stack_top(void) {
    return dot3_board_stack + dot3_board_stack_bytes / sizeof(uint32_t);
}

__attribute__((naked)) static int call_on_stack(__unused int (*function)(void),
                                                __unused uint32_t *top) {
    pico_default_asm_volatile("push {r4, lr}\n"
                              "msr psp, r1\n"
                              "movs r1, #2\n" /* CONTROL.SPSEL */
                              "msr control, r1\n"
                              "isb\n"
                              "blx r0\n"
                              "movs r1, #0\n"
                              "msr control, r1\n"
                              "isb\n"
                              "pop {r4, pc}\n");
}

/* The linker's --wrap=main sends the SDK's start-up code here. */
int __real_main(void);
int __wrap_main(void) {
    if (dot3_board_stack_bytes == 0)
        return __real_main();
    for (uint32_t *word = dot3_board_stack; word < stack_top(); word++)
        *word = UNUSED_STACK_WORD;
    dot3_board_guard_stack();
    return call_on_stack(__real_main, stack_top());
}

static uint32_t scan_stack(void) {
    const uint32_t *const top = stack_top();
    const uint32_t *word = dot3_board_stack + GUARD_WORDS;
    while (word < top && *word == UNUSED_STACK_WORD)
        word++;
    return (uint32_t)(top - word) * sizeof *word;
}

/* newlib asks the system for each large block whole, whatever it has left. Without this, the
 * agent's memory would come on top of what dot3_choose_config has freed. newlib-nano lacks the
 * function. */
#pragma weak _malloc_trim_r
void dot3_board_trim_heap(void) {
    if (_malloc_trim_r)
        _malloc_trim_r(_REENT, 0);
}

void dot3_board_memory_peaks(void *context, uint32_t *heap, uint32_t *stack) {
    extern const char end[];
    static absolute_time_t next_scan;
    static uint32_t stack_peak;
    (void)context;
    /* A scan costs as much as several ticks. */
    if (dot3_board_stack_bytes > 0 && time_reached(next_scan)) {
        stack_peak = scan_stack();
        next_scan = make_timeout_time_ms(SCAN_INTERVAL_MS);
    }
    *stack = stack_peak;
    *heap = (uint32_t)((const char *)sbrk(0) - end);
}

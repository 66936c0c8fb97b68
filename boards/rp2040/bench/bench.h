/* What tools/bench calls in each of these programs, once it has stopped them in `bench_idle`. */
#ifndef DOT3_BENCH_H
#define DOT3_BENCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `objects` is a dispatch table of the user's own. */
bool bench_start(size_t port_count, const uint8_t *objects, size_t objects_length);

/* Replaces the request in `datagram` with the reply, and returns its length. */
size_t bench_request(uint8_t *datagram, size_t length);

__attribute__((noinline)) static void bench_idle(void) {
    __asm volatile("nop");
}

#endif

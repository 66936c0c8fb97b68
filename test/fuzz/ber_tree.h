/* BER for the request fuzzer: a reader, and a mutator that keeps the enclosing lengths right. */
#ifndef DOT3_FUZZ_BER_TREE_H
#define DOT3_FUZZ_BER_TREE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define BER_CONSTRUCTED 0x20
#define BER_OCTETS 0x04
#define BER_SEQUENCE 0x30
#define BER_LONG_FORM 0x80
#define BER_LONGEST_HEADER 4

/* The mutator's own comparisons say nothing about the agent. */
#define UNCOVERED static __attribute__((no_sanitize("coverage")))

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

typedef struct {
    uint8_t tag;
    size_t start, content, end;
} ber_element;

UNCOVERED bool ber_read(const uint8_t *data, size_t size, size_t at, ber_element *element) {
    if (size - at < 2)
        return false;
    size_t length = data[at + 1], content = at + 2;
    if (length & BER_LONG_FORM) {
        size_t octets = length - BER_LONG_FORM;
        if (octets == 0 || 2 + octets > BER_LONGEST_HEADER || octets > size - content)
            return false;
        for (length = 0; octets > 0; octets--)
            length = length << 8 | data[content++];
    }
    *element = (ber_element){data[at], at, content, content + length};
    return length <= size - content;
}

/* Whether the bytes are whole elements, all the way down. */
UNCOVERED bool ber_is_whole(const uint8_t *data, size_t size) {
    ber_element element;
    for (size_t at = 0; at < size; at = element.end) {
        if (!ber_read(data, size, at, &element))
            return false;
        if (element.tag & BER_CONSTRUCTED &&
            !ber_is_whole(data + element.content, element.end - element.content))
            return false;
    }
    return true;
}

UNCOVERED size_t ber_write_header(uint8_t *out, uint8_t tag, size_t length) {
    out[0] = tag;
    out[1] = (uint8_t)length;
    if (length < BER_LONG_FORM)
        return 2;
    out[1] = BER_LONG_FORM | 2;
    out[2] = (uint8_t)(length >> 8);
    out[3] = (uint8_t)length;
    return BER_LONGEST_HEADER;
}

UNCOVERED bool one_in(unsigned *seed, unsigned count) {
    return (unsigned)rand_r(seed) % count == 0;
}

/* Picks an element at random, with a leaning to the last, which holds a message's PDU. */
UNCOVERED bool ber_pick(const uint8_t *data, size_t size, unsigned *seed, ber_element *picked) {
    const bool last = one_in(seed, 2);
    unsigned count = 0;
    ber_element element;
    for (size_t at = 0; at < size && ber_read(data, size, at, &element); at = element.end) {
        if (one_in(seed, ++count) || last)
            *picked = element;
    }
    return count > 0;
}

/* Mutates bytes at some depth, or drops, repeats or retags an element. Returns the new size. */
UNCOVERED size_t ber_mutate(uint8_t *data, size_t size, size_t capacity, unsigned *seed) {
    enum { RARELY = 40, MOST_REPEATS = 100 };
    ber_element element;
    if (!ber_pick(data, size, seed, &element) || one_in(seed, RARELY))
        return capacity > 0 ? LLVMFuzzerMutate(data, size, capacity) : size;

    const size_t tail = size - element.end, room = capacity - element.start - tail;
    size_t length = element.end - element.start;
    uint8_t *replacement = calloc(1, room + BER_LONGEST_HEADER);
    memcpy(replacement, data + element.start, length);
    if (one_in(seed, RARELY)) {
        length = 0;
    } else if (one_in(seed, RARELY)) {
        const size_t one = length;
        unsigned repeats = one_in(seed, 4) ? (unsigned)rand_r(seed) % MOST_REPEATS : 1;
        for (; repeats > 0 && length + one <= room; repeats--, length += one)
            memcpy(replacement + length, replacement, one);
    } else if (one_in(seed, RARELY)) {
        LLVMFuzzerMutate(replacement, 1, 1);
    } else if (room > length + BER_LONGEST_HEADER) {
        uint8_t *inner = replacement + BER_LONGEST_HEADER;
        size_t inner_size = element.end - element.content;
        memcpy(inner, data + element.content, inner_size);
        /* SNMPv3 wraps sequences in octet strings. */
        const bool nests = element.tag & BER_CONSTRUCTED ||
                           (element.tag == BER_OCTETS && inner[0] == BER_SEQUENCE);
        const size_t inner_room = room - BER_LONGEST_HEADER;
        inner_size = nests ? ber_mutate(inner, inner_size, inner_room, seed)
                           : LLVMFuzzerMutate(inner, inner_size, inner_room);
        const size_t header = ber_write_header(replacement, element.tag, inner_size);
        memmove(replacement + header, inner, inner_size);
        length = header + inner_size;
    }
    memmove(data + element.start + length, data + element.end, tail);
    memcpy(data + element.start, replacement, length);
    free(replacement);
    return element.start + length + tail;
}

#endif

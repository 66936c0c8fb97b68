#ifndef DOT3_TEST_CHECK_H
#define DOT3_TEST_CHECK_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition);                \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])

/* Reads all of a file that fits, and returns its length. */
static inline size_t read_file(const char *path, uint8_t *out, size_t capacity) {
    FILE *file = fopen(path, "rb");
    CHECK(file);
    size_t length = fread(out, 1, capacity, file);
    CHECK(fgetc(file) == EOF);
    fclose(file);
    return length;
}

#endif

#ifndef DOT3_CRC32_H
#define DOT3_CRC32_H

#include <stddef.h>
#include <stdint.h>

/* The CRC-32 of IEEE 802.3. */
uint32_t dot3_crc32(const uint8_t *data, size_t length);

#endif

/* Makes a frame of LLDP or CDP of a list of BER elements. Each function returns the frame's length.
 */
#ifndef DOT3_DISCOVERY_FRAME_H
#define DOT3_DISCOVERY_FRAME_H

#include "ber_tree.h"
#include "drivers/ethernet.h"

enum { DISCOVERY_FRAME_BYTES = 2 * DOT3_LIMIT_FRAME_BYTES };
/* An element with this in its tag is bytes as they are. Any other is a TLV or a field of its type.
 */
enum { RAW_BYTES = 0x80 };

static size_t append_elements(uint8_t *frame, size_t length, const uint8_t *data, size_t size,
                              bool as_cdp) {
    enum { FIELD_HEADER_BYTES = 4, TLV_LENGTH_BITS = 9 };
    ber_element element;
    for (size_t at = 0; ber_read(data, size, at, &element); at = element.end) {
        const size_t content = element.end - element.content;
        if (length + FIELD_HEADER_BYTES + content + ETHERNET_TAG_BYTES > DISCOVERY_FRAME_BYTES)
            break;
        const bool has_header = !(element.tag & RAW_BYTES);
        if (has_header && as_cdp) {
            ethernet_write16(frame + length, element.tag);
            ethernet_write16(frame + length + 2, (uint16_t)(FIELD_HEADER_BYTES + content));
            length += FIELD_HEADER_BYTES;
        } else if (has_header) {
            ethernet_write16(frame + length, (uint16_t)(element.tag << TLV_LENGTH_BITS | content));
            length += sizeof(uint16_t);
        }
        memcpy(frame + length, data + element.content, content);
        length += content;
    }
    return length;
}

static size_t write_lldp(uint8_t *frame, const uint8_t *data, size_t size) {
    static const uint8_t header[] = {0x01, 0x80, 0xc2, 0, 0, 0x0e, 2, 0, 0, 0, 0, 9, 0x88, 0xcc};
    memcpy(frame, header, sizeof header);
    return append_elements(frame, sizeof header, data, size, false);
}

/* The checksum is made right if it is zero, or else hardly any input would get past it. */
static void mend_checksum(uint8_t *packet, size_t length) {
    enum { CHECKSUM_OFFSET = 2, HEADER_BYTES = 4 };
    if (length < HEADER_BYTES || ethernet_read16(packet + CHECKSUM_OFFSET) != 0)
        return;
    uint32_t sum = length % 2 ? packet[length - 1] : 0;
    for (size_t at = 0; at + 1 < length; at += 2)
        sum += ethernet_read16(packet + at);
    ethernet_write16(packet + CHECKSUM_OFFSET, (uint16_t)(UINT16_MAX - sum % UINT16_MAX));
}

static size_t write_cdp(uint8_t *frame, const uint8_t *data, size_t size) {
    static const uint8_t addresses[] = {0x01, 0, 0x0c, 0xcc, 0xcc, 0xcc, 2, 0, 0, 0, 0, 8};
    static const uint8_t snap[] = {0xaa, 0xaa, 0x03, 0, 0, 0x0c, 0x20, 0};
    const size_t packet = ETHERNET_HEADER_BYTES + sizeof snap;
    const size_t length = append_elements(frame, packet, data, size, true);
    memcpy(frame, addresses, sizeof addresses);
    ethernet_write16(frame + ETHERNET_TYPE_OFFSET, (uint16_t)(length - ETHERNET_HEADER_BYTES));
    memcpy(frame + ETHERNET_HEADER_BYTES, snap, sizeof snap);
    mend_checksum(frame + packet, length - packet);
    return length;
}

static size_t add_tag(uint8_t *frame, size_t length) {
    uint8_t *tag = frame + ETHERNET_TYPE_OFFSET;
    memmove(tag + ETHERNET_TAG_BYTES, tag, length - ETHERNET_TYPE_OFFSET);
    ethernet_write16(tag, ETHERNET_TYPE_VLAN);
    ethernet_write16(tag + sizeof(uint16_t), 1);
    return length + ETHERNET_TAG_BYTES;
}

#endif

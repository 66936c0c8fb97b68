/* A pushed image, in room for DOT3_PUSH_IMAGE_MAX_BYTES. Private to the host. */
#ifndef DOT3_PUSH_IMAGE_H
#define DOT3_PUSH_IMAGE_H

#include "dot3_push.h"

typedef struct {
    const dot3_push_contents *contents;
    const uint8_t *config;
    const uint8_t *app;
    size_t app_length;
} dot3_push_parts;

bool dot3_push_image_is_whole(const uint8_t *image);

/* Of an image that is whole. */
dot3_push_parts dot3_push_parts_of(const uint8_t *image);

/* Whether this firmware can run the `length` bytes. Returns a DOT3_PUSH_REFUSAL_... */
uint32_t dot3_push_check_image(const dot3_push *push, const uint8_t *image, size_t length);

#endif

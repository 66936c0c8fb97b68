/* Reading a configuration image. Private to the host. */
#ifndef DOT3_CONFIG_RECORDS_H
#define DOT3_CONFIG_RECORDS_H

#include "dot3.h"

/* After a record that dot3_config_find gave, the next of its kind with at least `size` bytes. */
const void *dot3_config_next(const uint8_t *image, const void *record, size_t size);

#endif

/* The host's part in keeping engine boots from repeating. Private to the host. */
#ifndef DOT3_STATE_H
#define DOT3_STATE_H

#include "dot3.h"

/* What reading the state record has shown. */
typedef enum { DOT3_STATE_FOUND, DOT3_STATE_ABSENT, DOT3_STATE_DOUBTFUL } dot3_state_finding;

/* How many records may have been lost that were newer than the one that the store reads. The flash
 * journal, where it is linked, answers for its own stores. */
uint32_t dot3_store_lost_records(const dot3_store *store);

/* The store's `read`, with engine boots moved past any value that a lost record may have held. */
int32_t dot3_state_read(const dot3_store *store, uint8_t *record, size_t capacity,
                        dot3_state_finding *finding);

#endif

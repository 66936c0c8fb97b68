/* ENC28J60: the pointers of the receive ring. */
#include "private.h"

/* Erratum 14: an even ERXRDPT can corrupt the ring. Entries start on even addresses, so the byte
 * before one is always odd. */
void dot3_enc_free_ring_up_to(dot3_enc28j60 *chip, uint16_t entry) {
    chip->next_entry = entry;
    dot3_enc_write_pair(chip, ERXRDPT, entry == RING_START ? RING_END : entry - 1);
}

void dot3_enc_reset_ring(dot3_enc28j60 *chip) {
    dot3_enc_set_bits(chip, ECON1, ECON1_RXRST);
    dot3_enc_clear_bits(chip, ECON1, ECON1_RXRST);
    dot3_enc_write_pair(chip, ERXST, RING_START);
    dot3_enc_write_pair(chip, ERXND, RING_END);
    dot3_enc_free_ring_up_to(chip, RING_START);
    /* RXRST is not known to clear the count of frames. */
    for (unsigned count = dot3_enc_read(chip, EPKTCNT); count > 0; count--)
        dot3_enc_set_bits(chip, ECON2, ECON2_PKTDEC);
}

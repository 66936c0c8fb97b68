/* ENC28J60: the MAC's settings. */
#include "private.h"

/* Over ten times the time of a frame that fills the whole ring. */
enum { RECEIVER_STOP_US = 60000 };

void dot3_enc_setup_mac(dot3_enc28j60 *chip) {
    static const uint8_t address_registers[] = {MAADR1, MAADR2, MAADR3, MAADR4, MAADR5, MAADR6};
    /* DEFER stays clear: a jammed medium ends a transmission with a status, not with a timeout. */
    dot3_enc_write(chip, MACON4, 0);
    dot3_enc_write_pair(chip, MAIPG, MAIPG_STANDARD);
    dot3_enc_write_pair(chip, MAMXFL, DOT3_FRAME_MAX_BYTES + ETHERNET_FCS_BYTES);
    for (size_t octet = 0; octet < DOT3_MAC_ADDRESS_BYTES; octet++)
        dot3_enc_write(chip, address_registers[octet], chip->port.address[octet]);
}

/* The ring, the filter and the duplex may change only while nothing is being received. */
bool dot3_enc_stop_receiver(dot3_enc28j60 *chip) {
    if (!dot3_enc_check_alive(chip))
        return false;
    dot3_enc_clear_bits(chip, ECON1, ECON1_RXEN);
    return dot3_enc_await_clear(chip, ESTAT, ESTAT_RXBUSY, RECEIVER_STOP_US);
}

/* CRCEN stays clear, or bad frames would vanish uncounted. */
static uint8_t receive_filter(const dot3_enc28j60 *chip) {
    uint32_t flags = chip->port.mac.flags;
    if ((flags & DOT3_MAC_FLAG_PROMISCUOUS) || chip->hearing.stage == HEARING_ON_PROBATION)
        return 0;
    /* PAUSE frames are multicast. */
    bool multicast = (flags & DOT3_MAC_FLAGS_OF_GROUPS) || enc_is_full_duplex(chip);
    return ERXFCON_UCEN | ERXFCON_BCEN | (multicast ? ERXFCON_MCEN : 0);
}

void dot3_enc_apply_mac(dot3_enc28j60 *chip) {
    if (!chip->running)
        return;
    /* PASSALL and HFRMEN bring control frames and long frames into the ring, to be counted. */
    uint8_t macon1 = MACON1_MARXEN | MACON1_PASSALL;
    uint8_t macon3 = MACON3_PAD_TO_60 | MACON3_TXCRCEN | MACON3_HFRMEN;
    if (enc_may_pause(chip, DOT3_MAC_FLAG_SEND_PAUSE))
        macon1 |= MACON1_TXPAUS;
    if (enc_may_pause(chip, DOT3_MAC_FLAG_OBEY_PAUSE))
        macon1 |= MACON1_RXPAUS;
    bool full_duplex = enc_is_full_duplex(chip);

    dot3_enc_write(chip, MACON1, macon1);
    dot3_enc_write(chip, MACON3, full_duplex ? macon3 | MACON3_FULDPX : macon3);
    dot3_enc_write(chip, MABBIPG, full_duplex ? MABBIPG_FULL_DUPLEX : MABBIPG_HALF_DUPLEX);
    dot3_enc_write(chip, ERXFCON, receive_filter(chip));
    if (chip->port.mac.flags & DOT3_MAC_FLAG_RECEIVE)
        dot3_enc_set_bits(chip, ECON1, ECON1_RXEN);
}

void dot3_enc_configure_mac(dot3_port *port) {
    dot3_enc28j60 *chip = enc_of(port);
    if (!dot3_enc_stop_receiver(chip))
        return;
    /* The transmitter needs nothing: it is reset before every frame. */
    if (port->mac.flags & DOT3_MAC_FLAG_INITIALIZE)
        dot3_enc_reset_ring(chip);
    dot3_enc_apply_mac(chip);
}

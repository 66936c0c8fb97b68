/* ENC28J60: its PHY, shown as clause 22 registers. */
#include "private.h"

/* ESP-IDF allows an operation 150 us, and a reset 100 ms. */
enum { MII_OPERATION_US = 11, MII_LIMIT_US = 2500, PHY_RESET_LIMIT_US = 100000 };

enum {
    BMCR_SUPPORTED = BMCR_POWER_DOWN | BMCR_ISOLATE | BMCR_FULL_DUPLEX,
    /* PHSTAT1 has these where BMSR does, and its link and jabber bits latch alike. */
    BMSR_SUPPORTED = BMSR_10_FULL | BMSR_10_HALF | BMSR_LINK | BMSR_JABBER,
};

static bool finish_operation(dot3_enc28j60 *chip) {
    spi_chip_delay_us(&chip->spi, MII_OPERATION_US);
    return dot3_enc_await_clear(chip, MISTAT, MISTAT_BUSY, MII_LIMIT_US);
}

static int32_t read_register(dot3_enc28j60 *chip, uint8_t reg) {
    if (!chip->running)
        return DOT3_PHY_NO_ANSWER;
    dot3_enc_write(chip, MIREGADR, reg);
    dot3_enc_write(chip, MICMD, MICMD_MIIRD);
    if (!finish_operation(chip))
        return DOT3_PHY_NO_ANSWER;
    dot3_enc_write(chip, MICMD, 0);
    uint16_t value = dot3_enc_read_pair(chip, MIRD);
    /* Only a chip that is still there afterwards has really answered. */
    return dot3_enc_check_alive(chip) ? value : DOT3_PHY_NO_ANSWER;
}

static void write_register(dot3_enc28j60 *chip, uint8_t reg, uint16_t value) {
    if (!chip->running)
        return;
    dot3_enc_write(chip, MIREGADR, reg);
    dot3_enc_write_pair(chip, MIWR, value);
    finish_operation(chip);
}

static void reset_phy(dot3_enc28j60 *chip) {
    write_register(chip, PHCON1, PHCON1_PRST);
    spi_chip_wait wait = {.limit_us = PHY_RESET_LIMIT_US};
    while (chip->running && (read_register(chip, PHCON1) & PHCON1_PRST))
        chip->running = chip->running && spi_chip_wait_more(&chip->spi, &wait);
}

void dot3_enc_apply_phy(dot3_enc28j60 *chip) {
    /* Without HDLDIS the MAC would receive its own frames in half duplex. The chip cannot isolate;
     * a silent transmitter is its nearest to standby. */
    uint16_t phcon2 = PHCON2_HDLDIS | ((chip->bmcr & BMCR_ISOLATE) ? PHCON2_TXDIS : 0);
    uint16_t phcon1 = enc_is_full_duplex(chip) ? PHCON1_PDPXMD : 0;
    if (chip->bmcr & BMCR_POWER_DOWN)
        phcon1 |= PHCON1_PPWRSV;
    write_register(chip, PHCON2, phcon2);
    write_register(chip, PHCON1, phcon1);
}

int32_t dot3_enc_phy_read(dot3_port *port, uint8_t reg) {
    dot3_enc28j60 *chip = enc_of(port);
    switch (reg) {
    case MII_BMSR: {
        int32_t status = read_register(chip, PHSTAT1);
        return status == DOT3_PHY_NO_ANSWER ? status : (status & BMSR_SUPPORTED) | BMSR_EXTENDED;
    }
    case MII_PHYID1:
        return read_register(chip, PHID1);
    case MII_PHYID2:
        return read_register(chip, PHID2);
    default:
        if (!dot3_enc_check_alive(chip))
            return DOT3_PHY_NO_ANSWER;
        return reg == MII_BMCR ? chip->bmcr : 0;
    }
}

void dot3_enc_phy_write(dot3_port *port, uint8_t reg, uint16_t value) {
    dot3_enc28j60 *chip = enc_of(port);
    if (reg != MII_BMCR)
        return;
    bool reset = (value & BMCR_RESET) != 0;
    chip->bmcr = reset ? 0 : value & BMCR_SUPPORTED;
    if (!dot3_enc_stop_receiver(chip))
        return;
    if (reset)
        reset_phy(chip);
    /* The PHY and the MAC each have a duplex bit, and the two must agree. */
    dot3_enc_apply_phy(chip);
    dot3_enc_apply_mac(chip);
}

bool dot3_enc_line_is_busy(dot3_enc28j60 *chip) {
    int32_t status = read_register(chip, PHSTAT2);
    return status != DOT3_PHY_NO_ANSWER && (status & PHSTAT2_LSTAT) && (status & PHSTAT2_RXSTAT);
}

uint32_t dot3_enc_phy_mode(dot3_port *port) {
    int32_t status = read_register(enc_of(port), PHSTAT2);
    if (status == DOT3_PHY_NO_ANSWER || !(status & PHSTAT2_LSTAT))
        return DOT3_MODE_NONE;
    return (status & PHSTAT2_DPXSTAT) ? DOT3_MODE_FULL10 : DOT3_MODE_HALF10;
}

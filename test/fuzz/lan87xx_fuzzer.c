/* The LAN87xx and ESP32 MAC drivers, fed by a PHY and a MAC that answer garbage. */
#include "../../host/drivers/esp32_emac/esp32_emac.h"
#include "../../host/drivers/lan87xx/lan87xx.h"
#include "garbage_chip.h"

/* A register's plausible value is what it last held. */
static uint16_t phy_registers[PHY_REGISTERS];

static int32_t mdio_read(void *context, uint8_t reg) {
    (void)context;
    REQUIRE(reg < PHY_REGISTERS);
    garbage_use_bus(sizeof(uint16_t));
    if (garbage_lies()) {
        if (garbage_lies())
            return DOT3_PHY_NO_ANSWER;
        phy_registers[reg] = garbage_word();
    }
    return phy_registers[reg];
}

static void mdio_write(void *context, uint8_t reg, uint16_t value) {
    (void)context;
    REQUIRE(reg < PHY_REGISTERS);
    garbage_use_bus(sizeof value);
    phy_registers[reg] = reg == MII_BMCR ? value & ~BMCR_RESET : value;
}

/* Zero passes for a descriptor's address. A descriptor starts with its status. */
static uint32_t mac_read(void *context, uint32_t address) {
    enum { DESCRIPTOR_BYTES = 32, SIZE_OFFSET = 4, BUFFER_BYTES = 512 };
    (void)context;
    garbage_use_bus(sizeof(uint32_t));
    if (address % DESCRIPTOR_BYTES != 0 && !garbage_lies())
        return address == SIZE_OFFSET ? BUFFER_BYTES : 0;
    uint32_t high = garbage_word();
    return high << 16 | garbage_word();
}

static void mac_write(void *context, uint32_t address, uint32_t value) {
    (void)context, (void)address;
    garbage_use_bus(sizeof value);
}

static void mac_set_link(void *context, uint32_t mode) {
    (void)context;
    REQUIRE(mode <= DOT3_MODE_FULL100);
}

static void mac_restart(void *context) {
    (void)context;
}

static bool mac_transmit(void *context, const uint8_t *frame, size_t length) {
    (void)context;
    garbage_swallow(frame, length);
    return garbage_byte() != UINT8_MAX;
}

static size_t mac_receive(void *context, uint8_t *frame) {
    enum { LONGEST_IN_DESCRIPTOR = 0x3fff };
    (void)context;
    size_t length = garbage_frame_length() & LONGEST_IN_DESCRIPTOR;
    garbage_use_bus(sizeof length);
    garbage_frame(frame, length < DOT3_FRAME_MAX_BYTES ? length : DOT3_FRAME_MAX_BYTES);
    return length;
}

static void mac_copy(void *context, uint32_t address, uint8_t *out, size_t length) {
    (void)context, (void)address;
    garbage_use_bus(length);
    garbage_frame(out, length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { MICROCHIP_ID1 = 0x0007, LAN8742A_ID2 = 0xc131 };
    static const dot3_mdio mdio = {NULL, mdio_read, mdio_write, garbage_delay_us};
    static const dot3_esp32_driver driver = {
        .read = mac_read,
        .write = mac_write,
        .set_link = mac_set_link,
        .restart = mac_restart,
        .transmit = mac_transmit,
        .receive = mac_receive,
        .delay_us = garbage_delay_us,
    };
    memset(phy_registers, 0, sizeof phy_registers);
    phy_registers[MII_PHYID1] = MICROCHIP_ID1;
    phy_registers[MII_PHYID2] = LAN8742A_ID2;

    dot3_esp32_emac emac;
    dot3_lan87xx chip;
    garbage_begin(data, size);
    dot3_esp32_emac_init(&emac, &driver);
    if (garbage_byte() % 2 == 0)
        dot3_esp32_emac_take_receive_list(&emac, mac_copy);
    dot3_lan87xx_init(&chip, &mdio, &emac.mac, fuzzed_address);
    garbage_run(&chip.port);
    return 0;
}

/* ESP-IDF's own PHY drivers read BMSR on a timer, which would rob the core of the bits that latch.
 * This one only powers the PHY, lends the management bus, and passes on what the core has found. */
#include "parts.h"

#include "esp_rom_sys.h"

static esp_eth_mediator_t *mediator;

static int32_t mdio_read(void *context, uint8_t reg) {
    (void)context;
    uint32_t value;
    esp_err_t result = mediator->phy_reg_read(mediator, CONFIG_DOT3_PHY_ADDRESS, reg, &value);
    return result == ESP_OK ? (int32_t)(value & UINT16_MAX) : DOT3_PHY_NO_ANSWER;
}

static void mdio_write(void *context, uint8_t reg, uint16_t value) {
    (void)context;
    mediator->phy_reg_write(mediator, CONFIG_DOT3_PHY_ADDRESS, reg, value);
}

static void delay_us(void *context, uint32_t microseconds) {
    (void)context;
    esp_rom_delay_us(microseconds);
}

const dot3_mdio dot3_board_mdio = {.read = mdio_read, .write = mdio_write, .delay_us = delay_us};

esp_err_t dot3_board_report(esp_eth_state_t state, uintptr_t value) {
    return mediator->on_state_changed(mediator, state, (void *)value);
}

static esp_err_t set_mediator(esp_eth_phy_t *phy, esp_eth_mediator_t *given) {
    (void)phy;
    mediator = given;
    return ESP_OK;
}

/* Runs after a clock output has started and before the MAC is reset. The Olimex boards need the
 * first; on the WT32-ETH01 this pin gives the MAC the clock that its reset needs. */
static esp_err_t power_up(esp_eth_phy_t *phy) {
    (void)phy;
    dot3_board_power_up_phy();
    return ESP_OK;
}

static esp_err_t do_nothing(esp_eth_phy_t *phy) {
    (void)phy;
    return ESP_OK;
}

/* Told that negotiation is off, esp_eth_start does not wait for it. */
static esp_err_t autonego_ctrl(esp_eth_phy_t *phy, eth_phy_autoneg_cmd_t command, bool *enabled) {
    (void)phy;
    *enabled = false;
    return command == ESP_ETH_PHY_AUTONEGO_G_STAT ? ESP_OK : ESP_ERR_NOT_SUPPORTED;
}

static esp_err_t set_link(esp_eth_phy_t *phy, eth_link_t link) {
    (void)phy;
    return dot3_board_report(ETH_STATE_LINK, link);
}

static esp_err_t get_addr(esp_eth_phy_t *phy, uint32_t *address) {
    (void)phy;
    *address = CONFIG_DOT3_PHY_ADDRESS;
    return ESP_OK;
}

/* The PHY's settings are the core's, so esp_eth_ioctl cannot change them. */
#define REFUSAL(name, type)                                                                        \
    static esp_err_t name(esp_eth_phy_t *phy, type value) {                                        \
        (void)phy;                                                                                 \
        (void)value;                                                                               \
        return ESP_ERR_NOT_SUPPORTED;                                                              \
    }
REFUSAL(refuse_switch, bool)
REFUSAL(refuse_number, uint32_t)
REFUSAL(refuse_speed, eth_speed_t)
REFUSAL(refuse_duplex, eth_duplex_t)

esp_eth_phy_t *dot3_board_phy(void) {
    static esp_eth_phy_t phy = {
        .set_mediator = set_mediator,
        .reset = do_nothing,
        .reset_hw = power_up,
        .init = do_nothing,
        .deinit = do_nothing,
        .autonego_ctrl = autonego_ctrl,
        .get_link = do_nothing,
        .set_link = set_link,
        .pwrctl = refuse_switch,
        .set_addr = refuse_number,
        .get_addr = get_addr,
        .advertise_pause_ability = refuse_number,
        .loopback = refuse_switch,
        .set_speed = refuse_speed,
        .set_duplex = refuse_duplex,
        .del = do_nothing,
    };
    return &phy;
}

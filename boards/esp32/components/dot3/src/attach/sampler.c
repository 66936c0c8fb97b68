/* Samples the user's own Ethernet driver, through ESP-IDF's public calls alone.
 *
 * The management bus has no lock. So it is read from the esp_timer task, where the driver checks
 * its link, and only while there is a link, when the driver's start is over. BMSR is read once, for
 * the abilities: its latches are the driver's. */
#include "parts.h"

#include "clause22.h"
#include "esp_check.h"
#include "esp_event.h"
#include "esp_timer.h"
#include "ethernet.h"
#include "freertos/FreeRTOS.h"
#include "freertos/queue.h"
#include "lan87xx/identity.h"

#define SAMPLE_MICROSECONDS 250000
#define FIRST_SAMPLE_PATIENCE_MS 5000

enum {
    BMSR_ABILITIES_SHIFT = 11, /* four bits, in the order of DOT3_ABILITY_... */
    ALL_SPEEDS =
        DOT3_ABILITY_HALF10 | DOT3_ABILITY_FULL10 | DOT3_ABILITY_HALF100 | DOT3_ABILITY_FULL100,
};

static esp_eth_handle_t driver;
static dot3_port *port;
static QueueHandle_t latest_sample;

/* In the event loop's task */

typedef enum { LINK_UNHEARD, LINK_STOPPED, LINK_DOWN, LINK_UP } link_state;
static volatile link_state link_now;
static volatile uint32_t link_losses;
static link_state link_at_attach;

static void follow_event(void *unused, esp_event_base_t base, int32_t event, void *data) {
    (void)unused;
    (void)base;
    if (*(esp_eth_handle_t *)data != driver)
        return;
    if (event == ETHERNET_EVENT_CONNECTED) {
        link_now = LINK_UP;
        return;
    }
    link_now = event == ETHERNET_EVENT_STOP ? LINK_STOPPED : LINK_DOWN;
    link_losses = link_losses + 1;
}

/* In the esp_timer task */

static bool read_register(uint32_t address, uint16_t *out) {
    uint32_t value = 0;
    esp_eth_phy_reg_rw_data_t request = {.reg_addr = address, .reg_value_p = &value};
    if (esp_eth_ioctl(driver, ETH_CMD_READ_PHY_REG, &request) != ESP_OK || value >= UINT16_MAX)
        return false;
    *out = (uint16_t)value;
    return true;
}

static bool negotiates(void) {
    bool enabled = false;
    return esp_eth_ioctl(driver, ETH_CMD_G_AUTONEGO, &enabled) == ESP_OK && enabled;
}

static void name_chip(uint16_t id1, uint16_t id2) {
    const uint16_t model = id1 == LAN87XX_ID1 ? id2 & ~LAN87XX_ID2_REVISION_MASK : 0;
    if (model == LAN8720A_ID2)
        port->chip = DOT3_CHIP_LAN8720A;
    else if (model == LAN8742A_ID2)
        port->chip = DOT3_CHIP_LAN8742A;
    else if (model != LAN8740A_ID2)
        return;
    port->measured = DOT3_MEASURES(DOT3_COUNTER_SYMBOL_ERRORS);
}

/* A W5500 has no such registers, and its driver logs an error for the first read. */
static void identify(dot3_link_sample *first) {
    uint16_t id1, id2, status;
    const bool has_registers = read_register(MII_PHYID1, &id1) && read_register(MII_PHYID2, &id2) &&
                               read_register(MII_BMSR, &status) &&
                               (status >> BMSR_ABILITIES_SHIFT & ALL_SPEEDS) != 0;
    if (!has_registers) {
        port->abilities = ALL_SPEEDS;
        port->capabilities |= negotiates() ? DOT3_CAPABILITY_AUTONEG : 0;
        return;
    }
    name_chip(id1, id2);
    port->abilities = status >> BMSR_ABILITIES_SHIFT & ALL_SPEEDS;
    read_register(MII_BMCR, &first->control);
    if ((status & BMSR_AUTONEG_ABLE) && read_register(MII_ANAR, &first->advertised)) {
        port->capabilities |= DOT3_CAPABILITY_AUTONEG | DOT3_CAPABILITY_PARTNER_ABILITIES;
        port->abilities |= first->advertised & ANAR_PAUSE ? DOT3_ABILITY_PAUSE : 0;
    }
}

static bool read_negotiation(dot3_link_sample *now) {
    if (!(port->capabilities & DOT3_CAPABILITY_PARTNER_ABILITIES))
        return true;
    return read_register(MII_ANAR, &now->advertised) && read_register(MII_ANLPAR, &now->partner) &&
           read_register(MII_ANER, &now->expansion);
}

/* Leaves the mode at NONE if a register cannot be read, so that the next sample tries again. */
static void read_link(dot3_link_sample *now) {
    if (!read_negotiation(now))
        return;
    eth_speed_t speed = ETH_SPEED_10M;
    eth_duplex_t duplex = ETH_DUPLEX_HALF;
    esp_eth_ioctl(driver, ETH_CMD_G_SPEED, &speed);
    esp_eth_ioctl(driver, ETH_CMD_G_DUPLEX_MODE, &duplex);
    const bool fast = speed == ETH_SPEED_100M, full = duplex == ETH_DUPLEX_FULL;
    now->control = (fast ? BMCR_SPEED_100 : 0) | (full ? BMCR_FULL_DUPLEX : 0);
    now->mode = ethernet_mode_of(fast, full);
}

/* The driver may have reset the PHY between two links, so each link starts a new count. */
static void count_symbol_errors(dot3_link_sample *now, bool same_link) {
    static uint16_t before;
    static bool has_before;
    uint16_t count;
    has_before &= same_link;
    if (!port->measured || !read_register(LAN87XX_SYMBOL_ERRORS, &count))
        return;
    if (has_before)
        now->symbol_errors += (uint16_t)(count - before);
    before = count;
    has_before = true;
}

static void take_sample(void *unused) {
    static dot3_link_sample now;
    static bool identified;
    (void)unused;
    if (!identified)
        identify(&now);
    identified = true;

    const link_state link = link_now == LINK_UNHEARD ? link_at_attach : link_now;
    const uint32_t losses = link_losses;
    const bool same_link =
        link == LINK_UP && now.mode != DOT3_MODE_NONE && losses == now.link_losses;
    now.link_losses = losses;
    if (!same_link) {
        now.mode = DOT3_MODE_NONE;
        now.partner = now.expansion = 0;
    }
    /* Two ends with nothing in common negotiate, and get no link. */
    if (link == LINK_DOWN)
        read_negotiation(&now);
    if (link == LINK_UP && !same_link)
        read_link(&now);
    if (link == LINK_UP)
        count_symbol_errors(&now, same_link);
    now.control &= BMCR_SPEED_100 | BMCR_FULL_DUPLEX;
    now.control |= (negotiates() ? BMCR_AUTONEG : 0) | (link == LINK_STOPPED ? BMCR_POWER_DOWN : 0);
    xQueueOverwrite(latest_sample, &now);
}

/* In other tasks */

void dot3_board_latest_sample(dot3_link_sample *sample) {
    xQueuePeek(latest_sample, sample, 0);
}

esp_err_t dot3_board_start_sampling(esp_eth_handle_t ethernet, esp_netif_t *netif,
                                    dot3_port *described) {
    driver = ethernet;
    port = described;
    esp_eth_increase_reference(driver);
    ESP_RETURN_ON_ERROR(esp_event_handler_register(ETH_EVENT, ESP_EVENT_ANY_ID, follow_event, NULL),
                        DOT3_TAG, "no event loop");
    /* No call gives the link. If it came before our handler, the interface has followed it. */
    link_at_attach = esp_netif_is_netif_up(netif) ? LINK_UP : LINK_DOWN;

    const esp_timer_create_args_t sampling = {
        .callback = take_sample, .name = DOT3_TAG, .skip_unhandled_events = true};
    esp_timer_handle_t timer;
    latest_sample = xQueueCreate(1, sizeof(dot3_link_sample));
    if (!latest_sample || esp_timer_create(&sampling, &timer) != ESP_OK ||
        esp_timer_start_periodic(timer, SAMPLE_MICROSECONDS) != ESP_OK)
        return ESP_ERR_NO_MEM;
    /* The first sample also describes the port. */
    dot3_link_sample first;
    const TickType_t patience = pdMS_TO_TICKS(FIRST_SAMPLE_PATIENCE_MS);
    return xQueuePeek(latest_sample, &first, patience) == pdTRUE ? ESP_OK : ESP_ERR_TIMEOUT;
}

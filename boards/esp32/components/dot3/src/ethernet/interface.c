/* Puts dot3's port between ESP-IDF's Ethernet driver and its esp_netif. */
#include "parts.h"

#include <stdlib.h>
#include <string.h>

#include "clause22.h"
#include "esp32_emac/esp32_emac.h"
#include "esp_check.h"
#include "lan87xx/lan87xx.h"

static esp_eth_mac_t *idf_mac;
static esp_eth_handle_t idf_driver;
static dot3_esp32_emac emac;
static dot3_lan87xx chip;

/* dot3_esp32_driver */

static uint32_t read_word(void *context, uint32_t address) {
    (void)context;
    return *(volatile uint32_t *)(uintptr_t)address;
}

static void write_word(void *context, uint32_t address, uint32_t value) {
    (void)context;
    *(volatile uint32_t *)(uintptr_t)address = value;
}

static void copy_bytes(void *context, uint32_t address, uint8_t *out, size_t length) {
    (void)context;
    memcpy(out, (const void *)(uintptr_t)address, length);
}

static void set_link(void *netif, uint32_t mode) {
    dot3_board_set_link(netif, idf_mac, mode);
}

static void restart(void *context) {
    (void)context;
    idf_mac->stop(idf_mac);
    idf_mac->start(idf_mac);
}

static bool transmit(void *context, const uint8_t *frame, size_t length) {
    (void)context;
    return idf_mac->transmit(idf_mac, (uint8_t *)frame, length) == ESP_OK;
}

/* esp_netif's driver */

static esp_err_t netif_transmit(void *driver, void *frame, size_t length) {
    (void)driver;
    return dot3_lwip_link_send(&dot3_board_link, frame, length) ? ESP_OK : ESP_FAIL;
}

static void netif_free(void *driver, void *frame) {
    (void)driver;
    free(frame);
}

/* Start-up */

static esp_err_t install_driver(void) {
    if (!dot3_board_take_doorbell())
        return ESP_ERR_NO_MEM;
    dot3_board_power_down_phy();
    const bool clock_out = CONFIG_DOT3_CLOCK_OUT_GPIO >= 0;
    eth_esp32_emac_config_t wiring = ETH_ESP32_EMAC_DEFAULT_CONFIG();
    wiring.smi_gpio.mdc_num = CONFIG_DOT3_MDC_GPIO;
    wiring.smi_gpio.mdio_num = CONFIG_DOT3_MDIO_GPIO;
    wiring.clock_config.rmii.clock_mode = clock_out ? EMAC_CLK_OUT : EMAC_CLK_EXT_IN;
    wiring.clock_config.rmii.clock_gpio = clock_out ? CONFIG_DOT3_CLOCK_OUT_GPIO : 0;
    const eth_mac_config_t mac_config = ETH_MAC_DEFAULT_CONFIG();
    idf_mac = esp_eth_mac_new_esp32(&wiring, &mac_config);
    if (!idf_mac)
        return ESP_FAIL;
    const esp_eth_config_t config = ETH_DEFAULT_CONFIG(idf_mac, dot3_board_phy());
    return esp_eth_driver_install(&config, &idf_driver);
}

static void start_drivers(esp_netif_t *netif, const uint8_t *configured_address) {
    uint8_t address[DOT3_MAC_ADDRESS_BYTES] = {0};
    if (memcmp(configured_address, address, sizeof address) != 0) {
        memcpy(address, configured_address, sizeof address);
        esp_eth_ioctl(idf_driver, ETH_CMD_S_MAC_ADDR, address);
    }
    esp_eth_ioctl(idf_driver, ETH_CMD_G_MAC_ADDR, address);

    const dot3_esp32_driver driver = {
        .context = netif,
        .read = read_word,
        .write = write_word,
        .set_link = set_link,
        .restart = restart,
        .transmit = transmit,
        .delay_us = dot3_board_mdio.delay_us,
    };
    dot3_esp32_emac_init(&emac, &driver);
    dot3_esp32_emac_take_receive_list(&emac, copy_bytes);
    dot3_lan87xx_init(&chip, &dot3_board_mdio, &emac.mac, address);
    if (chip.port.ops->phy_read(&chip.port, MII_BMCR) == DOT3_PHY_NO_ANSWER)
        ESP_LOGW(DOT3_TAG, "no LAN87xx answers at address %d", CONFIG_DOT3_PHY_ADDRESS);
}

esp_err_t dot3_board_open_port(esp_netif_t *netif, const uint8_t *address, dot3_port **port) {
    ESP_RETURN_ON_ERROR(install_driver(), DOT3_TAG,
                        "the Ethernet MAC does not start: is the firmware for this board?");
    start_drivers(netif, address);
    *port = &chip.port;

    /* The stock glue keeps the link events and DHCP. Only its way out is replaced. */
    esp_eth_netif_glue_handle_t glue = esp_eth_new_netif_glue(idf_driver);
    ESP_RETURN_ON_FALSE(glue, ESP_ERR_NO_MEM, DOT3_TAG, "no memory for the interface");
    ESP_RETURN_ON_ERROR(esp_netif_attach(netif, glue), DOT3_TAG, "cannot attach the interface");
    const esp_netif_driver_ifconfig_t paths = {
        .handle = idf_driver, .transmit = netif_transmit, .driver_free_rx_buffer = netif_free};
    esp_netif_set_driver_config(netif, &paths);
    return esp_eth_start(idf_driver);
}

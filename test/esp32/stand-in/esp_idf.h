/* The shapes of the ESP-IDF 5.3 calls that dot3 makes. Only names and types are meant to be true:
 * no value or layout is. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CONFIG_DOT3_PHY_ADDRESS 1
#define CONFIG_DOT3_MDC_GPIO 23
#define CONFIG_DOT3_MDIO_GPIO 18
#define CONFIG_DOT3_CLOCK_OUT_GPIO -1
#define CONFIG_DOT3_POWER_GPIO 16
#define CONFIG_LWIP_TCPIP_TASK_STACK_SIZE 65536
#define CONFIG_ESP_TASK_WDT_EN 1

/* Errors and the log */
typedef int esp_err_t;
enum {
    ESP_OK,
    ESP_FAIL,
    ESP_ERR_NO_MEM,
    ESP_ERR_INVALID_STATE,
    ESP_ERR_NOT_FOUND,
    ESP_ERR_NOT_SUPPORTED,
    ESP_ERR_NVS_NOT_FOUND
};
const char *esp_err_to_name(esp_err_t);
__attribute__((format(printf, 2, 3))) void stand_in_log(const char *, const char *, ...);
#define ESP_LOGI stand_in_log
#define ESP_LOGW stand_in_log
#define ESP_LOGE stand_in_log
#define ESP_RETURN_ON_FALSE(test, error, ...)                                                      \
    if (!(test))                                                                                   \
    return stand_in_log(__VA_ARGS__), error
#define ESP_RETURN_ON_ERROR(call, ...) ESP_RETURN_ON_FALSE((call) == ESP_OK, ESP_FAIL, __VA_ARGS__)

/* FreeRTOS */
typedef int BaseType_t;
typedef struct task *TaskHandle_t;
typedef struct queue *QueueHandle_t;
enum { pdTRUE = 1, pdPASS = 1, portMAX_DELAY = -1 };
#define pdMS_TO_TICKS(milliseconds) (milliseconds)
BaseType_t xTaskCreate(void (*)(void *), const char *, uint32_t, void *, unsigned, TaskHandle_t *);
void vTaskDelay(uint32_t);
unsigned uxTaskGetStackHighWaterMark(TaskHandle_t);
QueueHandle_t xQueueCreate(unsigned, unsigned);
BaseType_t xQueueSend(QueueHandle_t, const void *, uint32_t);
BaseType_t xQueuePeek(QueueHandle_t, void *, uint32_t);
BaseType_t xQueueReceive(QueueHandle_t, void *, uint32_t);

/* The system */
enum { MALLOC_CAP_DEFAULT };
size_t heap_caps_get_total_size(uint32_t);
size_t heap_caps_get_minimum_free_size(uint32_t);
esp_err_t esp_task_wdt_add(TaskHandle_t);
esp_err_t esp_task_wdt_reset(void);
int64_t esp_timer_get_time(void);
void esp_rom_delay_us(uint32_t);
void esp_fill_random(void *, size_t);
esp_err_t esp_efuse_mac_get_default(uint8_t *);
#define MAC2STR(a) a[0], a[1], a[2], a[3], a[4], a[5]
typedef enum { GPIO_NUM_NC = -1, GPIO_NUM_MAX = 40 } gpio_num_t;
typedef enum { GPIO_MODE_OUTPUT } gpio_mode_t;
void esp_rom_gpio_pad_select_gpio(uint32_t);
esp_err_t gpio_set_level(gpio_num_t, uint32_t);
esp_err_t gpio_set_direction(gpio_num_t, gpio_mode_t);

/* Storage */
typedef struct partition esp_partition_t;
enum { ESP_PARTITION_TYPE_DATA, ESP_PARTITION_SUBTYPE_ANY, NVS_READWRITE };
const esp_partition_t *esp_partition_find_first(int, int, const char *);
esp_err_t esp_partition_read(const esp_partition_t *, size_t, void *, size_t);
typedef uint32_t nvs_handle_t;
esp_err_t nvs_flash_init(void);
esp_err_t nvs_open(const char *, int, nvs_handle_t *);
esp_err_t nvs_get_blob(nvs_handle_t, const char *, void *, size_t *);
esp_err_t nvs_set_blob(nvs_handle_t, const char *, const void *, size_t);
esp_err_t nvs_commit(nvs_handle_t);

/* Events and esp_netif */
typedef const char *esp_event_base_t;
extern const esp_event_base_t IP_EVENT;
enum { IP_EVENT_ETH_GOT_IP };
esp_err_t esp_event_loop_create_default(void);
esp_err_t esp_event_handler_register(esp_event_base_t, int32_t,
                                     void (*)(void *, esp_event_base_t, int32_t, void *), void *);
typedef struct esp_netif esp_netif_t;
typedef struct {
    const void *base;
} esp_netif_config_t;
typedef struct {
    struct {
        uint32_t addr;
    } ip, netmask, gw;
} esp_netif_ip_info_t;
typedef struct {
    esp_netif_ip_info_t ip_info;
} ip_event_got_ip_t;
typedef struct {
    void *handle;
    esp_err_t (*transmit)(void *, void *, size_t);
    void (*driver_free_rx_buffer)(void *, void *);
} esp_netif_driver_ifconfig_t;
#define ESP_NETIF_DEFAULT_ETH() {0}
#define IPSTR "%d"
#define IP2STR(address) (int)(address)->addr
esp_err_t esp_netif_init(void);
esp_netif_t *esp_netif_new(const esp_netif_config_t *);
esp_err_t esp_netif_attach(esp_netif_t *, void *);
esp_err_t esp_netif_set_driver_config(esp_netif_t *, const esp_netif_driver_ifconfig_t *);
esp_err_t esp_netif_receive(esp_netif_t *, void *, size_t, void *);
esp_err_t esp_netif_dhcpc_stop(esp_netif_t *);
esp_err_t esp_netif_set_ip_info(esp_netif_t *, const esp_netif_ip_info_t *);
esp_err_t esp_netif_set_hostname(esp_netif_t *, const char *);
esp_err_t esp_netif_tcpip_exec(esp_err_t (*)(void *), void *);
void *esp_netif_get_netif_impl(esp_netif_t *);

/* Ethernet */
typedef enum { ETH_LINK_UP, ETH_LINK_DOWN } eth_link_t;
typedef enum { ETH_SPEED_10M, ETH_SPEED_100M } eth_speed_t;
typedef enum { ETH_DUPLEX_HALF, ETH_DUPLEX_FULL } eth_duplex_t;
typedef enum { ETH_STATE_LINK, ETH_STATE_SPEED, ETH_STATE_DUPLEX } esp_eth_state_t;
typedef enum { ESP_ETH_PHY_AUTONEGO_G_STAT } eth_phy_autoneg_cmd_t;
enum { EMAC_CLK_EXT_IN, EMAC_CLK_OUT, ETH_CMD_G_MAC_ADDR, ETH_CMD_S_MAC_ADDR };

typedef struct mediator esp_eth_mediator_t;
struct mediator {
    esp_err_t (*phy_reg_read)(esp_eth_mediator_t *, uint32_t, uint32_t, uint32_t *);
    esp_err_t (*phy_reg_write)(esp_eth_mediator_t *, uint32_t, uint32_t, uint32_t);
    esp_err_t (*on_state_changed)(esp_eth_mediator_t *, esp_eth_state_t, void *);
};

typedef struct phy esp_eth_phy_t;
typedef esp_err_t (*stand_in_phy_action)(esp_eth_phy_t *);
struct phy {
    stand_in_phy_action reset, reset_hw, init, deinit, get_link, del;
    esp_err_t (*set_mediator)(esp_eth_phy_t *, esp_eth_mediator_t *);
    esp_err_t (*autonego_ctrl)(esp_eth_phy_t *, eth_phy_autoneg_cmd_t, bool *);
    esp_err_t (*set_link)(esp_eth_phy_t *, eth_link_t);
    esp_err_t (*pwrctl)(esp_eth_phy_t *, bool);
    esp_err_t (*set_addr)(esp_eth_phy_t *, uint32_t);
    esp_err_t (*get_addr)(esp_eth_phy_t *, uint32_t *);
    esp_err_t (*advertise_pause_ability)(esp_eth_phy_t *, uint32_t);
    esp_err_t (*loopback)(esp_eth_phy_t *, bool);
    esp_err_t (*set_speed)(esp_eth_phy_t *, eth_speed_t);
    esp_err_t (*set_duplex)(esp_eth_phy_t *, eth_duplex_t);
};

typedef struct mac esp_eth_mac_t;
struct mac {
    esp_err_t (*start)(esp_eth_mac_t *);
    esp_err_t (*stop)(esp_eth_mac_t *);
    esp_err_t (*transmit)(esp_eth_mac_t *, uint8_t *, uint32_t);
};

typedef struct {
    struct {
        int mdc_num, mdio_num;
    } smi_gpio;
    struct {
        struct {
            int clock_mode, clock_gpio;
        } rmii;
    } clock_config;
} eth_esp32_emac_config_t;
typedef struct {
    uint32_t flags;
} eth_mac_config_t;
typedef struct {
    esp_eth_mac_t *mac;
    esp_eth_phy_t *phy;
} esp_eth_config_t;
typedef void *esp_eth_handle_t;
typedef struct glue *esp_eth_netif_glue_handle_t;
#define ETH_ESP32_EMAC_DEFAULT_CONFIG() {0}
#define ETH_MAC_DEFAULT_CONFIG() {0}
#define ETH_DEFAULT_CONFIG(mac, phy) {mac, phy}
esp_eth_mac_t *esp_eth_mac_new_esp32(const eth_esp32_emac_config_t *, const eth_mac_config_t *);
esp_err_t esp_eth_driver_install(const esp_eth_config_t *, esp_eth_handle_t *);
esp_err_t esp_eth_start(esp_eth_handle_t);
esp_err_t esp_eth_ioctl(esp_eth_handle_t, int, void *);
esp_err_t esp_eth_update_input_path(esp_eth_handle_t,
                                    esp_err_t (*)(esp_eth_handle_t, uint8_t *, uint32_t, void *),
                                    void *);
esp_eth_netif_glue_handle_t esp_eth_new_netif_glue(esp_eth_handle_t);

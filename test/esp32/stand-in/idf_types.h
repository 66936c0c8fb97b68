/* ESP-IDF's types. */
typedef int esp_err_t;

/* FreeRTOS */
typedef int BaseType_t;
typedef unsigned UBaseType_t;
typedef uint32_t TickType_t;
typedef void (*TaskFunction_t)(void *);
typedef struct tskTaskControlBlock *TaskHandle_t;
typedef struct QueueDefinition *QueueHandle_t;
typedef QueueHandle_t SemaphoreHandle_t;
typedef struct {
    void *opaque;
} StaticSemaphore_t;

/* The system */
typedef struct esp_timer *esp_timer_handle_t;
typedef struct {
    void (*callback)(void *);
    const char *name;
    bool skip_unhandled_events;
} esp_timer_create_args_t;
typedef struct {
    uint8_t key_bytes;
} esp_aes_context;
typedef struct {
    uint32_t size;
    bool encrypted;
    bool readonly;
} esp_partition_t;
typedef uint32_t esp_partition_mmap_handle_t;
typedef uint32_t nvs_handle_t;

/* Events and esp_netif */
typedef const char *esp_event_base_t;
typedef void (*esp_event_handler_t)(void *, esp_event_base_t, int32_t, void *);
typedef struct esp_netif_obj esp_netif_t;
typedef bool (*esp_netif_find_predicate_t)(esp_netif_t *, void *);
typedef struct {
    const struct esp_netif_inherent_config *base;
} esp_netif_config_t;
typedef struct {
    uint32_t addr;
} esp_ip4_addr_t;
typedef struct {
    esp_ip4_addr_t ip;
    esp_ip4_addr_t netmask;
    esp_ip4_addr_t gw;
} esp_netif_ip_info_t;
typedef struct {
    esp_netif_ip_info_t ip_info;
} ip_event_got_ip_t;
typedef struct {
    void *handle;
    esp_err_t (*transmit)(void *, void *, size_t);
    void (*driver_free_rx_buffer)(void *, void *);
} esp_netif_driver_ifconfig_t;

/* Ethernet */
typedef void *esp_eth_handle_t;
typedef struct esp_eth_netif_glue_t *esp_eth_netif_glue_handle_t;
typedef struct emac_esp_dma_t *emac_esp_dma_handle_t;
typedef struct esp_eth_mediator_s esp_eth_mediator_t;
typedef struct esp_eth_phy_s esp_eth_phy_t;
typedef struct esp_eth_mac_s esp_eth_mac_t;

struct esp_eth_mediator_s {
    esp_err_t (*phy_reg_read)(esp_eth_mediator_t *, uint32_t, uint32_t, uint32_t *);
    esp_err_t (*phy_reg_write)(esp_eth_mediator_t *, uint32_t, uint32_t, uint32_t);
    esp_err_t (*on_state_changed)(esp_eth_mediator_t *, esp_eth_state_t, void *);
};

struct esp_eth_phy_s {
    esp_err_t (*set_mediator)(esp_eth_phy_t *, esp_eth_mediator_t *);
    esp_err_t (*reset)(esp_eth_phy_t *);
    esp_err_t (*reset_hw)(esp_eth_phy_t *);
    esp_err_t (*init)(esp_eth_phy_t *);
    esp_err_t (*deinit)(esp_eth_phy_t *);
    esp_err_t (*autonego_ctrl)(esp_eth_phy_t *, eth_phy_autoneg_cmd_t, bool *);
    esp_err_t (*get_link)(esp_eth_phy_t *);
    esp_err_t (*set_link)(esp_eth_phy_t *, eth_link_t);
    esp_err_t (*pwrctl)(esp_eth_phy_t *, bool);
    esp_err_t (*set_addr)(esp_eth_phy_t *, uint32_t);
    esp_err_t (*get_addr)(esp_eth_phy_t *, uint32_t *);
    esp_err_t (*advertise_pause_ability)(esp_eth_phy_t *, uint32_t);
    esp_err_t (*loopback)(esp_eth_phy_t *, bool);
    esp_err_t (*set_speed)(esp_eth_phy_t *, eth_speed_t);
    esp_err_t (*set_duplex)(esp_eth_phy_t *, eth_duplex_t);
    esp_err_t (*del)(esp_eth_phy_t *);
};

struct esp_eth_mac_s {
    esp_err_t (*start)(esp_eth_mac_t *);
    esp_err_t (*stop)(esp_eth_mac_t *);
    esp_err_t (*transmit)(esp_eth_mac_t *, uint8_t *, uint32_t);
};

typedef struct {
    int mdc_num;
    int mdio_num;
} emac_esp_smi_gpio_config_t;
typedef union {
    struct {
        emac_rmii_clock_mode_t clock_mode;
        int clock_gpio; /* an enumeration before 6.0 */
    } rmii;
} eth_mac_clock_config_t;
typedef struct {
    emac_esp_smi_gpio_config_t smi_gpio;
    eth_mac_clock_config_t clock_config;
} eth_esp32_emac_config_t;
typedef struct {
    uint32_t flags;
} eth_mac_config_t;
typedef struct {
    esp_eth_mac_t *mac;
    esp_eth_phy_t *phy;
} esp_eth_config_t;
typedef struct {
    uint32_t reg_addr;
    uint32_t *reg_value_p;
} esp_eth_phy_reg_rw_data_t;

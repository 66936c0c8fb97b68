/* ESP-IDF's constants, with their values. */
#define ESP_OK 0
#define ESP_FAIL -1
#define ESP_ERR_NO_MEM 0x101
#define ESP_ERR_INVALID_ARG 0x102
#define ESP_ERR_INVALID_STATE 0x103
#define ESP_ERR_NOT_FOUND 0x105
#define ESP_ERR_NOT_SUPPORTED 0x106
#define ESP_ERR_TIMEOUT 0x107
#define ESP_ERR_NVS_NOT_FOUND 0x1102
#define ESP_ERR_NVS_NO_FREE_PAGES 0x110d

#define pdTRUE 1
#define pdPASS 1
#define portMAX_DELAY 0xffffffff
#define MALLOC_CAP_DEFAULT 0x1000
#define ESP_EVENT_ANY_ID -1
#define ESP_AES_DECRYPT 0
#define ESP_AES_ENCRYPT 1

typedef enum { GPIO_NUM_NC = -1, GPIO_NUM_MAX = 40 } gpio_num_t;
typedef enum { GPIO_MODE_OUTPUT = 2 } gpio_mode_t;
typedef enum { ESP_PARTITION_TYPE_DATA = 1 } esp_partition_type_t;
typedef enum { ESP_PARTITION_SUBTYPE_ANY = 0xff } esp_partition_subtype_t;
typedef enum { ESP_PARTITION_MMAP_DATA = 0 } esp_partition_mmap_memory_t;
typedef enum { NVS_READWRITE = 1 } nvs_open_mode_t;
/* Its number differs between versions. */
typedef enum { IP_EVENT_ETH_GOT_IP } ip_event_t;

typedef enum { ETH_LINK_UP = 0, ETH_LINK_DOWN = 1 } eth_link_t;
typedef enum { ETH_SPEED_10M = 0, ETH_SPEED_100M = 1 } eth_speed_t;
typedef enum { ETH_DUPLEX_HALF = 0, ETH_DUPLEX_FULL = 1 } eth_duplex_t;
typedef enum { ETH_STATE_LINK = 2, ETH_STATE_SPEED = 3, ETH_STATE_DUPLEX = 4 } esp_eth_state_t;
typedef enum { ETHERNET_EVENT_STOP = 1, ETHERNET_EVENT_CONNECTED = 2 } eth_event_t;
typedef enum { ESP_ETH_PHY_AUTONEGO_G_STAT = 3 } eth_phy_autoneg_cmd_t;

/* The numbers of these differ between versions. */
typedef enum { EMAC_CLK_EXT_IN, EMAC_CLK_OUT } emac_rmii_clock_mode_t;
typedef enum {
    ETH_CMD_G_MAC_ADDR,
    ETH_CMD_S_MAC_ADDR,
    ETH_CMD_G_AUTONEGO,
    ETH_CMD_G_SPEED,
    ETH_CMD_G_DUPLEX_MODE,
    ETH_CMD_READ_PHY_REG,
#if ESP_IDF_VERSION >= ESP_IDF_VERSION_VAL(5, 5, 0)
    ETH_CMD_ADD_MAC_FILTER,
#endif
} esp_eth_io_cmd_t;

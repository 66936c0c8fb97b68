/* ESP-IDF's functions. To check them, include this file after the real headers: the compiler
 * refuses any signature that differs. */
const char *esp_err_to_name(esp_err_t);

/* FreeRTOS */
void vTaskDelay(TickType_t);
TaskHandle_t xTaskGetCurrentTaskHandle(void);
UBaseType_t uxTaskGetStackHighWaterMark(TaskHandle_t);
BaseType_t xQueuePeek(QueueHandle_t, void *, TickType_t);

/* The system */
size_t heap_caps_get_total_size(uint32_t);
size_t heap_caps_get_minimum_free_size(uint32_t);
esp_err_t esp_task_wdt_add(TaskHandle_t);
esp_err_t esp_task_wdt_reset(void);
int64_t esp_timer_get_time(void);
esp_err_t esp_timer_create(const esp_timer_create_args_t *, esp_timer_handle_t *);
esp_err_t esp_timer_start_periodic(esp_timer_handle_t, uint64_t);
void esp_restart(void);
void esp_rom_delay_us(uint32_t);
void esp_fill_random(void *, size_t);
esp_err_t esp_efuse_mac_get_default(uint8_t *);
void esp_rom_gpio_pad_select_gpio(uint32_t);
esp_err_t gpio_set_level(gpio_num_t, uint32_t);
esp_err_t gpio_set_direction(gpio_num_t, gpio_mode_t);
void esp_aes_init(esp_aes_context *);
void esp_aes_free(esp_aes_context *);
int esp_aes_setkey(esp_aes_context *, const unsigned char *, unsigned);
int esp_aes_crypt_cfb128(esp_aes_context *, int, size_t, size_t *, unsigned char[16],
                         const unsigned char *, unsigned char *);

/* Storage */
const esp_partition_t *esp_partition_find_first(esp_partition_type_t, esp_partition_subtype_t,
                                                const char *);
esp_err_t esp_partition_read(const esp_partition_t *, size_t, void *, size_t);
esp_err_t esp_partition_write(const esp_partition_t *, size_t, const void *, size_t);
esp_err_t esp_partition_erase_range(const esp_partition_t *, size_t, size_t);
esp_err_t esp_partition_mmap(const esp_partition_t *, size_t, size_t, esp_partition_mmap_memory_t,
                             const void **, esp_partition_mmap_handle_t *);
esp_err_t nvs_flash_init(void);
esp_err_t nvs_open(const char *, nvs_open_mode_t, nvs_handle_t *);
esp_err_t nvs_get_blob(nvs_handle_t, const char *, void *, size_t *);
esp_err_t nvs_set_blob(nvs_handle_t, const char *, const void *, size_t);
esp_err_t nvs_commit(nvs_handle_t);

/* Events and esp_netif */
extern const esp_event_base_t IP_EVENT, ETH_EVENT;
esp_err_t esp_event_loop_create_default(void);
esp_err_t esp_event_handler_register(esp_event_base_t, int32_t, esp_event_handler_t, void *);
esp_err_t esp_netif_init(void);
esp_netif_t *esp_netif_new(const esp_netif_config_t *);
esp_err_t esp_netif_attach(esp_netif_t *, void *);
esp_err_t esp_netif_set_driver_config(esp_netif_t *, const esp_netif_driver_ifconfig_t *);
esp_err_t esp_netif_receive(esp_netif_t *, void *, size_t, void *);
esp_err_t esp_netif_dhcpc_stop(esp_netif_t *);
esp_err_t esp_netif_set_ip_info(esp_netif_t *, const esp_netif_ip_info_t *);
esp_err_t esp_netif_set_hostname(esp_netif_t *, const char *);
size_t esp_netif_get_nr_of_ifs(void);
esp_netif_t *esp_netif_find_if(esp_netif_find_predicate_t, void *);
void *esp_netif_get_io_driver(esp_netif_t *);
void *esp_netif_get_netif_impl(esp_netif_t *);
bool esp_netif_is_netif_up(esp_netif_t *);

/* Ethernet */
esp_eth_mac_t *esp_eth_mac_new_esp32(const eth_esp32_emac_config_t *, const eth_mac_config_t *);
esp_err_t esp_eth_driver_install(const esp_eth_config_t *, esp_eth_handle_t *);
esp_err_t esp_eth_start(esp_eth_handle_t);
esp_err_t esp_eth_transmit(esp_eth_handle_t, void *, size_t);
esp_err_t esp_eth_ioctl(esp_eth_handle_t, esp_eth_io_cmd_t, void *);
esp_err_t esp_eth_increase_reference(esp_eth_handle_t);
esp_eth_netif_glue_handle_t esp_eth_new_netif_glue(esp_eth_handle_t);
uint8_t *emac_esp_dma_alloc_recv_buf(emac_esp_dma_handle_t, uint32_t *);
void emac_esp_dma_get_remain_frames(emac_esp_dma_handle_t, uint32_t *, uint32_t *);

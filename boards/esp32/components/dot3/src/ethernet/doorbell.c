/* ESP-IDF's receive task drops a bad frame without a trace, and no public call changes that. So the
 * linker hands us the two private calls by which that task looks at the receive list. We answer
 * that it is empty, and wake dot3's task instead. The list then has one reader, in the task that
 * also restarts the MAC.
 *
 * In firmware that only attaches the agent, both calls go on to ESP-IDF. */
#include "parts.h"

#include "esp_private/eth_mac_esp_dma.h"
#include "freertos/FreeRTOS.h"
#include "freertos/semphr.h"

/* Taking the types from ESP-IDF turns a change in them into a compiler error. */
extern __typeof__(emac_esp_dma_alloc_recv_buf) __real_emac_esp_dma_alloc_recv_buf,
    __wrap_emac_esp_dma_alloc_recv_buf;
extern __typeof__(emac_esp_dma_get_remain_frames) __real_emac_esp_dma_get_remain_frames,
    __wrap_emac_esp_dma_get_remain_frames;

static SemaphoreHandle_t doorbell;

uint8_t *__wrap_emac_esp_dma_alloc_recv_buf(emac_esp_dma_handle_t dma, uint32_t *size) {
    if (!doorbell)
        return __real_emac_esp_dma_alloc_recv_buf(dma, size);
    xSemaphoreGive(doorbell);
    *size = 0;
    return NULL;
}

void __wrap_emac_esp_dma_get_remain_frames(emac_esp_dma_handle_t dma, uint32_t *frames,
                                           uint32_t *free_descriptors) {
    if (!doorbell) {
        __real_emac_esp_dma_get_remain_frames(dma, frames, free_descriptors);
        return;
    }
    *frames = 0;
    *free_descriptors = CONFIG_ETH_DMA_RX_BUFFER_NUM;
}

bool dot3_board_take_doorbell(void) {
    doorbell = xSemaphoreCreateBinary();
    return doorbell != NULL;
}

void dot3_board_await_frame(uint32_t milliseconds) {
    xSemaphoreTake(doorbell, pdMS_TO_TICKS(milliseconds));
}

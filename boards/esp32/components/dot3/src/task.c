/* Runs the agent. Whatever touches it or its port runs in lwIP's TCP/IP task, so nothing needs a
 * lock. */
#include "board.h"

#include "dot3_lwip.h"
#include "dot3_rows.h"
#include "esp_check.h"
#include "esp_netif_net_stack.h"
#include "freertos/FreeRTOS.h"
#include "freertos/semphr.h"
#include "freertos/task.h"
#include "lwip/tcpip.h"

#define TASK_PRIORITY 5
#define TASK_STACK_BYTES 3072

#define LEAST_STACK_BYTES 12288
_Static_assert(CONFIG_LWIP_TCPIP_TASK_STACK_SIZE >= LEAST_STACK_BYTES,
               "dot3 runs on lwIP's stack: set CONFIG_LWIP_TCPIP_TASK_STACK_SIZE to 12288");
#ifdef CONFIG_LWIP_TCPIP_CORE_LOCKING_INPUT
#error "dot3 needs CONFIG_LWIP_TCPIP_CORE_LOCKING_INPUT off, or requests run on the driver's stack"
#endif

static dot3_lwip_agent binding;
static dot3_agent *agent; /* other tasks read it, so it is set last */
static esp_netif_t *served_netif;
static TaskHandle_t lwip_task;

typedef struct {
    void (*work)(void *context);
    void *context;
    SemaphoreHandle_t done;
} errand;

static void run_errand(void *context) {
    const errand *asked = context;
    lwip_task = xTaskGetCurrentTaskHandle();
    asked->work(asked->context);
    xSemaphoreGive(asked->done);
}

/* With lwIP's core locking on, esp_netif_tcpip_exec would use the caller's small stack. */
void dot3_board_run_in_lwip(void (*work)(void *context), void *context) {
    if (xTaskGetCurrentTaskHandle() == lwip_task) {
        work(context);
        return;
    }
    StaticSemaphore_t storage;
    errand asked = {work, context, xSemaphoreCreateBinaryStatic(&storage)};
    if (tcpip_callback(run_errand, &asked) == ERR_OK)
        xSemaphoreTake(asked.done, portMAX_DELAY);
    vSemaphoreDelete(asked.done);
}

void dot3_board_poll_agent(void) {
    dot3_agent_poll(agent, dot3_board_now_ms());
}

typedef struct {
    const dot3_board_plan *plan;
    dot3_port *port;
} start_order;

static void start_in_lwip(void *argument) {
    const start_order *order = argument;
    const dot3_board_plan *plan = order->plan;
    struct netif *interface = esp_netif_get_netif_impl(served_netif);
    const char *problem =
        dot3_lwip_start(&binding, &plan->options, order->port, interface, dot3_board_now_ms());
    if (problem) {
        ESP_LOGE(DOT3_TAG, "%s", problem);
        return;
    }
    if (!plan->owns_interface)
        binding.ipv6 = NULL;
    dot3_rows_run = dot3_board_run_in_lwip;
    agent = binding.agent;
    ESP_LOGI(DOT3_TAG, "agent on UDP port %d", plan->network->udp_port);
}

void dot3_board_use_netif(esp_netif_t *netif) {
    served_netif = netif;
}

esp_err_t dot3_board_start_agent(const dot3_board_plan *plan, dot3_port *port) {
    dot3_board_run_in_lwip(start_in_lwip, &(start_order){.plan = plan, .port = port});
    ESP_RETURN_ON_FALSE(agent, ESP_FAIL, DOT3_TAG, "no agent");
    const BaseType_t created =
        xTaskCreate(plan->serve, DOT3_TAG, TASK_STACK_BYTES, NULL, TASK_PRIORITY, NULL);
    ESP_RETURN_ON_FALSE(created == pdPASS, ESP_ERR_NO_MEM, DOT3_TAG, "no memory for a task");
    return ESP_OK;
}

bool dot3_esp32_notify(uint32_t notification, uint32_t row) {
    return agent && dot3_agent_notify(agent, notification, row);
}

dot3_agent *dot3_esp32_agent(void) {
    return agent;
}

esp_netif_t *dot3_esp32_netif(void) {
    return served_netif;
}

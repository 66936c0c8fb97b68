/* Runs the agent. Whatever touches it or its port runs in lwIP's TCP/IP task, so nothing needs a
 * lock. */
#include "board.h"

#include "agent/agent.h"
#include "dot3_rows.h"
#include "esp_check.h"
#include "esp_netif_net_stack.h"
#include "freertos/FreeRTOS.h"
#include "freertos/semphr.h"
#include "freertos/task.h"
#include "lwip/tcpip.h"
#include "network.h"

#define TASK_PRIORITY 5
#define TASK_STACK_BYTES 3072
#define IF_INDEX 1

#define LEAST_STACK_BYTES 12288
_Static_assert(CONFIG_LWIP_TCPIP_TASK_STACK_SIZE >= LEAST_STACK_BYTES,
               "dot3 runs on lwIP's stack: set CONFIG_LWIP_TCPIP_TASK_STACK_SIZE to 12288");
#ifdef CONFIG_LWIP_TCPIP_CORE_LOCKING_INPUT
#error "dot3 needs CONFIG_LWIP_TCPIP_CORE_LOCKING_INPUT off, or requests run on the driver's stack"
#endif

static dot3_agent *agent;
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

void dot3_board_poll_agent(void *unused) {
    (void)unused;
    dot3_board_tend_network(esp_netif_get_netif_impl(served_netif));
    const uint64_t now_ms = dot3_board_now_ms();
    dot3_push_poll(&dot3_board_push, now_ms);
    dot3_agent_poll(agent, now_ms);
}

/* Without its application the agent still runs, so that the board can be reached. */
static dot3_app *open_app(const dot3_board_plan *plan) {
    const dot3_app_record *record = dot3_config_find(
        plan->options.config, plan->options.config_length, DOT3_RECORD_KIND_APP, sizeof *record);
    const char *problem = "dot3 does not know the pins of Ethernet that it only watches";
    dot3_app *app = record && plan->owns_interface ? dot3_board_open_app(record, &problem) : NULL;
    if (record && !app) {
        ESP_LOGE(DOT3_TAG, "the application cannot run: %s", problem);
        dot3_push_fail(&dot3_board_push);
    }
    return app;
}

static void start_in_lwip(void *context) {
    static dot3_lwip_agent binding;
    dot3_board_plan *plan = context;
    dot3_app *app = open_app(plan);
    if (app)
        plan->options.objects = dot3_app_objects(app);
    const uint16_t udp_port = plan->network->udp_port;
    uint32_t status;
    const dot3_extensions extensions = {
        .crypto = dot3_board_more_crypto(), .ip = dot3_lwip_ip_stack(&binding), .push = plan->push};
    dot3_agent *started =
        dot3_agent_start_extended(&plan->options, &extensions, dot3_board_now_ms(), &status);
    if (!started) {
        ESP_LOGE(DOT3_TAG, "%s", dot3_status_text(status));
    } else if (!dot3_lwip_agent_bind(&binding, started, udp_port)) {
        ESP_LOGE(DOT3_TAG, "cannot open UDP port %d", udp_port);
        dot3_agent_stop(started);
    } else {
        dot3_lwip_agent_map(&binding, IF_INDEX, esp_netif_get_netif_impl(served_netif));
        dot3_board_plan_network(plan, &binding);
        started->forward_notify = dot3_esp32_notify;
        dot3_rows_run = dot3_board_run_in_lwip;
        if (app)
            dot3_app_attach(app, started);
        agent = started;
        ESP_LOGI(DOT3_TAG, "agent on UDP port %d", udp_port);
    }
}

void dot3_board_use_netif(esp_netif_t *netif) {
    served_netif = netif;
}

esp_err_t dot3_board_start_agent(const dot3_board_plan *plan, dot3_port *port) {
    static dot3_port *ports[1];
    ports[0] = port;
    dot3_board_plan whole = *plan;
    whole.options.ports = ports;
    whole.options.port_count = 1;
    dot3_board_run_in_lwip(start_in_lwip, &whole);
    ESP_RETURN_ON_FALSE(agent, ESP_FAIL, DOT3_TAG, "no agent");
    const BaseType_t created =
        xTaskCreate(plan->serve, DOT3_TAG, TASK_STACK_BYTES, NULL, TASK_PRIORITY, NULL);
    ESP_RETURN_ON_FALSE(created == pdPASS, ESP_ERR_NO_MEM, DOT3_TAG, "no memory for a task");
    return ESP_OK;
}

typedef struct {
    uint32_t notification, row;
    bool queued;
} notice;

static void queue_notice(void *context) {
    notice *wanted = context;
    wanted->queued = dot3_agent_queue_notification(agent, wanted->notification, wanted->row);
}

bool dot3_esp32_notify(uint32_t notification, uint32_t row) {
    notice wanted = {notification, row, false};
    if (agent)
        dot3_board_run_in_lwip(queue_notice, &wanted);
    return wanted.queued;
}

dot3_agent *dot3_esp32_agent(void) {
    return agent;
}

esp_netif_t *dot3_esp32_netif(void) {
    return served_netif;
}

/* What the component's files share. */
#ifndef DOT3_ESP32_BOARD_H
#define DOT3_ESP32_BOARD_H

#include "dot3_esp32.h"
#include "dot3_push.h"
#include "esp_partition.h"
#include "sdkconfig.h"

#define DOT3_TAG "dot3"

typedef struct {
    dot3_options options; /* without ports */
    dot3_push_service push;
    const dot3_network_record *network;
    bool owns_interface; /* else its addresses are the application's */
    /* Becomes a task, which must keep running dot3_board_poll_agent in lwIP's. */
    void (*serve)(void *unused);
} dot3_board_plan;

/* services.c */

uint64_t dot3_board_now_ms(void);

/* Fills in the options, the push service and the network record. Logs any failure. */
esp_err_t dot3_board_configure(dot3_board_plan *plan, const dot3_objects *objects);

/* push.c */

extern dot3_push dot3_board_push;

/* Puts a pushed configuration in place of the one in the plan's options, if one is to run. */
void dot3_board_open_push(dot3_board_plan *plan, const esp_partition_t *configuration);

/* Passes on the result of a start. If one on trial has failed, restarts the board. */
esp_err_t dot3_board_started(esp_err_t result);

/* crypto/ */

bool dot3_board_open_crypto(dot3_crypto *crypto);
dot3_more_crypto dot3_board_more_crypto(void);

/* app/ and no_app/ */

/* NULL if there is none. */
extern const dot3_app_engine *const dot3_board_app_engine;

/* On failure returns NULL, and sets *problem. */
dot3_app *dot3_board_open_app(const dot3_app_record *record, const char **problem);

/* store.c */

/* `sector` is a copy of the start of the partition, and holds a whole configuration. */
dot3_store dot3_board_open_store(const esp_partition_t *configuration, const uint8_t *sector);

/* task.c */

/* Comes first, so that handlers of the interface's earliest events can ask for it. */
void dot3_board_use_netif(esp_netif_t *netif);
esp_err_t dot3_board_start_agent(const dot3_board_plan *plan, dot3_port *port);
/* Returns once `work` has run in lwIP's task. Does nothing while lwIP has no memory to take it. */
void dot3_board_run_in_lwip(void (*work)(void *context), void *context);
void dot3_board_poll_agent(void *unused);

#endif

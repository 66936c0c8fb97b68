/* What the component's files share. */
#ifndef DOT3_ESP32_BOARD_H
#define DOT3_ESP32_BOARD_H

#include "dot3_app.h"
#include "dot3_esp32.h"
#include "esp_partition.h"
#include "sdkconfig.h"

#define DOT3_TAG "dot3"

/* services.c */

/* Fills in all but the ports and the objects, and finds the network record. Logs any failure. */
esp_err_t dot3_board_options(dot3_options *options, const dot3_network_record **network);

/* crypto/ */

bool dot3_board_open_crypto(dot3_crypto *crypto);
dot3_more_crypto dot3_board_more_crypto(void);

/* app/ and no_app/ */

/* On failure returns NULL, and sets *problem. */
dot3_app *dot3_board_open_app(const dot3_app_record *record, const char **problem);

/* store.c */

/* `sector` is a copy of the start of the partition, and holds a whole configuration. */
dot3_store dot3_board_open_store(const esp_partition_t *configuration, const uint8_t *sector);

/* task.c */

typedef struct {
    dot3_options options; /* without ports */
    const dot3_network_record *network;
    bool owns_interface; /* else its addresses are the application's */
    /* Becomes a task, which must keep running dot3_board_poll_agent in lwIP's. */
    void (*serve)(void *unused);
} dot3_board_plan;

/* Comes first, so that handlers of the interface's earliest events can ask for it. */
void dot3_board_use_netif(esp_netif_t *netif);
esp_err_t dot3_board_start_agent(const dot3_board_plan *plan, dot3_port *port);
/* Returns once `work` has run in lwIP's task. Does nothing while lwIP has no memory to take it. */
void dot3_board_run_in_lwip(void (*work)(void *context), void *context);
void dot3_board_poll_agent(void *unused);

#endif

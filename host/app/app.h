/* An application's insides, and what runs its module. Private to the host. */
#ifndef DOT3_APP_PRIVATE_H
#define DOT3_APP_PRIVATE_H

#include "../agent/agent.h"
#include "dot3_app.h"
#include "dot3_rows.h"

#define DOT3_APP_WORKED_TOO_LONG "it worked too long"

/* As dot3_engine, for an application's module. */
struct dot3_app_engine {
    /* Sets app->instance, and app->memory to app->contents->memory_bytes of linear memory. */
    const char *(*create)(dot3_app *app, const uint8_t *code);
    const char *(*reset)(void *instance);
    /* Runs a DOT3_APP_EXPORT_... */
    const char *(*call)(void *instance, uint32_t export_index, uint32_t *result);
    void (*destroy)(void *instance);
    /* NULL in an engine that runs any module. */
    bool (*has_code)(const dot3_app_contents *contents);
};

typedef struct {
    uint32_t notification, row;
} dot3_app_notice;

struct dot3_app {
    dot3_app_options options;
    const dot3_app_contents *contents;
    dot3_objects objects;
    dot3_agent *agent;
    void *instance;
    uint8_t *memory;

    /* Set by an import; the engine then traps. */
    const char *import_fault;
    uint32_t call_steps, request_steps; /* that are left */
    uint32_t i2c_hertz;                 /* 0 until the bus is open */

    /* The agent's two clocks, when it started. */
    uint64_t attached_ms;
    uint32_t attached;

    bool running;
    uint32_t restarts;
    uint64_t start_ms; /* when it may next be started */

    /* They wait for the tick, since the agent is in the middle of a request. */
    dot3_app_notice notices[DOT3_APP_LIMIT_WAITING_NOTIFICATIONS];
    size_t notice_count;
    char text[DOT3_APP_LIMIT_LOG_CHARACTERS + 1];

    dot3_rows tables[];
};

/* The rows of the table whose index has this number, or NULL. */
static inline dot3_rows *dot3_app_rows(dot3_app *app, uint32_t number) {
    const uint32_t position = number - app->contents->first_index_number;
    return position < app->contents->indexed_tables ? &app->tables[position] : NULL;
}

/* In open.c: what can be known of an image without running it. Returns a DOT3_PUSH_REFUSAL_... */
uint32_t dot3_app_check(const dot3_app_options *options);

/* In serve.c. */
dot3_objects dot3_app_callbacks(dot3_app *app, const uint8_t *table, size_t table_length);

/* In imports.c. */
#define DOT3_DECLARE_IMPORT(module_name, name, argument_count)                                     \
    int32_t dot3_app_import_##name(dot3_app *app, const uint32_t *arguments);
DOT3_APP_IMPORTS(DOT3_DECLARE_IMPORT)
#undef DOT3_DECLARE_IMPORT

#endif

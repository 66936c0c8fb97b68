/* What runs the core, and what runs an application. Private to the host. */
#ifndef DOT3_ENGINE_H
#define DOT3_ENGINE_H

#include "dot3.h"

/* For code that every request runs, on a board that fetches from flash through a small cache. */
#ifdef DOT3_RAM_SECTION
#define DOT3_IN_RAM __attribute__((section(DOT3_RAM_SECTION)))
#else
#define DOT3_IN_RAM
#endif

typedef struct dot3_app dot3_app;

/* A failure is a constant string that says why; NULL is success. */
struct dot3_engine {
    uint32_t id; /* DOT3_ENGINE_... */
    /* Makes every allocation. Sets agent->instance, and agent->memory to agent->memory_bytes of
     * linear memory. After a failure, `destroy` is still due if agent->instance is set. */
    const char *(*create)(dot3_agent *agent);
    /* Puts memory, data and globals into their initial state, without allocating. */
    const char *(*reset)(void *instance);
    /* Runs a DOT3_EXPORT_... A failure is a trap. */
    const char *(*call)(void *instance, uint32_t export_index, uint32_t *result);
    void (*destroy)(void *instance);
};

/* As dot3_engine, for an application's module. */
struct dot3_app_engine {
    /* Sets app->instance, and app->memory to app->contents->memory_bytes of linear memory. */
    const char *(*create)(dot3_app *app, const uint8_t *code);
    const char *(*reset)(void *instance);
    /* Runs a DOT3_APP_EXPORT_... */
    const char *(*call)(void *instance, uint32_t export_index, uint32_t *result);
    void (*destroy)(void *instance);
    /* Of the one application that is compiled in. 0 in an engine that runs any. */
    uint32_t code_checksum;
    uint32_t memory_bytes;
};

#endif

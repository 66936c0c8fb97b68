/* Puts the agent's questions to the application, and restarts it when it traps. sim/v8/app.ts is
 * this file's twin. */
#include "app.h"

#include <string.h>

static dot3_app_mailbox *mailbox_of(const dot3_app *app) {
    return (dot3_app_mailbox *)(void *)(app->memory + DOT3_APP_ADDRESS_MAILBOX);
}

static void count_trap(dot3_app *app, const char *reason) {
    app->running = false;
    app->restarts++;
    dot3_agent_log(app->agent, "the application crashed and restarts: ", reason);
}

static bool call(dot3_app *app, uint32_t export_index, uint32_t most_steps, uint32_t *result) {
    const uint32_t steps = app->request_steps < most_steps ? app->request_steps : most_steps;
    app->call_steps = steps;
    app->import_fault = NULL;
    const char *trap = app->options.engine->call(app->instance, export_index, result);
    app->request_steps -= steps - app->call_steps;
    if (trap)
        count_trap(app, trap);
    return !trap;
}

static bool serve(dot3_app *app, uint32_t what, uint32_t object, uint32_t row, uint32_t *result) {
    dot3_app_mailbox *mailbox = mailbox_of(app);
    mailbox->call = what;
    mailbox->object = object;
    mailbox->row = row;
    return app->running && call(app, DOT3_APP_EXPORT_SERVE, DOT3_APP_LIMIT_STEPS_OF_CALL, result);
}

static void start(dot3_app *app) {
    for (size_t at = 0; at < app->contents->indexed_tables; at++)
        dot3_rows_clear(&app->tables[at]);
    app->i2c_hertz = 0;
    app->request_steps = DOT3_APP_LIMIT_STEPS_OF_REQUEST;
    uint32_t ignored;
    const char *failure = app->options.engine->reset(app->instance);
    if (failure)
        count_trap(app, failure);
    else
        app->running = call(app, DOT3_APP_EXPORT_START, app->request_steps, &ignored);
    app->start_ms = app->running ? 0 : app->agent->now_ms + DOT3_APP_LIMIT_PAUSE_MILLISECONDS;
}

static void tick(dot3_app *app) {
    uint32_t ignored;
    app->request_steps = DOT3_APP_LIMIT_STEPS_OF_REQUEST;
    serve(app, DOT3_APP_CALL_TICK, 0, 0, &ignored);
    for (size_t at = 0; at < app->notice_count; at++)
        dot3_agent_queue_notification(app->agent, app->notices[at].notification,
                                      app->notices[at].row);
    app->notice_count = 0;
}

/* A tick that starts it does not tick it, so that it has its stored values first. */
static void prepare(void *context, dot3_exchange *exchange, bool is_tick) {
    dot3_app *app = context;
    if (is_tick && app->running)
        tick(app);
    const bool is_due = app->start_ms == 0 || (is_tick && app->agent->now_ms >= app->start_ms);
    if (!app->running && is_due)
        start(app);
    app->request_steps = DOT3_APP_LIMIT_STEPS_OF_REQUEST;
    exchange->app_restarts = app->restarts;
    exchange->app_is_down = !app->running;
}

void dot3_app_attach(dot3_app *app, dot3_agent *agent) {
    app->agent = agent;
    app->attached_ms = agent->now_ms;
    app->attached = agent->now;
    agent->prepare = prepare;
    agent->prepare_context = app;
}

static int32_t read_object(void *context, uint32_t object, uint32_t row, uint8_t *value) {
    dot3_app *app = context;
    const dot3_rows *rows = dot3_app_rows(app, object);
    if (rows)
        return dot3_rows_read(rows, row, value);
    uint32_t length;
    if (!serve(app, DOT3_APP_CALL_READ, object, row, &length))
        return DOT3_OBJECT_READ_FAILED;
    if (length <= DOT3_LIMIT_VALUE_BYTES)
        memcpy(value, mailbox_of(app)->value, length);
    return (int32_t)length;
}

static uint32_t write_object(void *context, uint32_t object, uint32_t row, uint32_t phase,
                             const uint8_t *value, size_t length) {
    dot3_app *app = context;
    dot3_rows *rows = dot3_app_rows(app, object);
    if (phase == DOT3_WRITE_PHASE_SEEK)
        return rows ? dot3_rows_seek(rows, value, length) : 0;
    mailbox_of(app)->length = (uint32_t)length;
    memcpy(mailbox_of(app)->value, value, length);
    const uint32_t what =
        phase == DOT3_WRITE_PHASE_TEST ? DOT3_APP_CALL_TEST : DOT3_APP_CALL_COMMIT;
    uint32_t result;
    return serve(app, what, object, row, &result) ? result : DOT3_WRITE_RESULT_GEN_ERR;
}

dot3_objects dot3_app_callbacks(dot3_app *app, const uint8_t *table, size_t table_length) {
    return (dot3_objects){table, table_length, app, read_object, write_object};
}

/* Makes room for an application: its rows, and its engine's instance. */
#include "app.h"

#include <stdlib.h>

static size_t words_of(const dot3_app_table *table) {
    return DOT3_ROWS_WORDS((size_t)table->capacity, table->most_arcs);
}

static dot3_app *allocate(const dot3_app_table *tables, size_t count) {
    size_t row_words = 0;
    for (size_t at = 0; at < count; at++)
        row_words += words_of(&tables[at]);
    dot3_app *app =
        calloc(1, sizeof *app + count * sizeof(dot3_rows) + row_words * sizeof(uint32_t));
    if (!app)
        return NULL;
    uint32_t *words = (uint32_t *)(void *)(app->tables + count);
    for (size_t at = 0; at < count; at++) {
        const dot3_app_table *table = &tables[at];
        app->tables[at] =
            (dot3_rows){.capacity = table->capacity, .most_arcs = table->most_arcs, .words = words};
        words += words_of(table);
    }
    return app;
}

dot3_app *dot3_app_open(dot3_agent *agent) {
    const dot3_app_options *options = &agent->options.app;
    const dot3_app_contents *contents = (const void *)(options->image + sizeof(dot3_image_header));
    const char *problem = dot3_status_text(DOT3_START_STATUS_NO_MEMORY);
    dot3_app *app = allocate((const void *)(contents + 1), contents->indexed_tables);
    if (app) {
        app->agent = agent;
        app->engine = options->engine;
        app->contents = contents;
        const uint8_t *code = options->image + options->image_length - contents->code_length;
        problem = app->engine->create(app, code);
    }
    if (!problem)
        return app;
    dot3_log(&agent->options.platform, DOT3_MESSAGE_APP_CANNOT_RUN, problem);
    dot3_app_close(app);
    return NULL;
}

void dot3_app_close(dot3_app *app) {
    if (app && app->instance)
        app->engine->destroy(app->instance);
    free(app);
}

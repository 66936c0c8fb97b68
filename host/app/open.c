/* Checks an application's image, and makes room for it. */
#include "app.h"

#include <stdlib.h>

#include "../agent/crc32.h"

#define DAMAGED DOT3_PUSH_REFUSAL_DAMAGED
#define TOO_LARGE DOT3_PUSH_REFUSAL_TOO_LARGE
#define TOO_NEW DOT3_PUSH_REFUSAL_TOO_NEW
#define SOUND DOT3_PUSH_REFUSAL_NONE

static const char *const problems[] = {
    [DAMAGED] = "its image is missing or damaged, or belongs to another configuration",
    [TOO_LARGE] = "it is too large for this firmware",
    [TOO_NEW] = "it is from a newer release",
};

static const dot3_app_contents *contents_of(const dot3_app_options *options) {
    return (const void *)(options->image + sizeof(dot3_image_header));
}

static const dot3_app_table *tables_of(const dot3_app_contents *contents) {
    return (const dot3_app_table *)(const void *)(contents + 1);
}

static const uint8_t *dispatch_table_of(const dot3_app_contents *contents) {
    return (const uint8_t *)(tables_of(contents) + contents->indexed_tables);
}

static size_t words_of(const dot3_app_table *table) {
    return DOT3_ROWS_WORDS((size_t)table->capacity, table->most_arcs);
}

static uint32_t check_header(const dot3_app_options *options) {
    const dot3_image_header *header = (const void *)options->image;
    const size_t length = options->record->image_length;
    if (!header || length > options->image_length ||
        length < sizeof *header + sizeof(dot3_app_contents))
        return DAMAGED;
    const uint32_t checksum = dot3_crc32(options->image + sizeof *header, length - sizeof *header);
    if (header->magic != DOT3_APP_IMAGE_MAGIC || header->length != length ||
        checksum != options->record->image_checksum)
        return DAMAGED;
    return header->version == DOT3_APP_IMAGE_VERSION ? SOUND : TOO_NEW;
}

static uint32_t check_contents(const dot3_app_contents *contents, size_t length,
                               size_t *row_words) {
    const size_t parts = sizeof(dot3_image_header) + sizeof *contents +
                         contents->indexed_tables * sizeof(dot3_app_table) +
                         contents->table_length + contents->code_length;
    if (parts != length || contents->memory_bytes < DOT3_APP_ADDRESS_DATA)
        return DAMAGED;
    for (size_t at = 0; at < contents->indexed_tables; at++) {
        const dot3_app_table *table = &tables_of(contents)[at];
        if (table->capacity > DOT3_ROW_LIMIT_ROWS || table->most_arcs > DOT3_LIMIT_ARCS)
            return TOO_LARGE;
        *row_words += words_of(table);
    }
    const bool fits = contents->code_length <= DOT3_APP_LIMIT_CODE_BYTES &&
                      contents->memory_bytes <= DOT3_APP_LIMIT_MEMORY_BYTES &&
                      *row_words <= DOT3_APP_LIMIT_ROW_BYTES / sizeof(uint32_t);
    return fits ? SOUND : TOO_LARGE;
}

static uint32_t check_image(const dot3_app_options *options, size_t *row_words) {
    const uint32_t finding = check_header(options);
    if (finding != SOUND)
        return finding;
    return check_contents(contents_of(options), options->record->image_length, row_words);
}

uint32_t dot3_app_check(const dot3_app_options *options) {
    size_t row_words = 0;
    const uint32_t finding = check_image(options, &row_words);
    if (finding != SOUND || !options->engine->has_code)
        return finding;
    return options->engine->has_code(contents_of(options)) ? SOUND : DOT3_PUSH_REFUSAL_OTHER_APP;
}

static dot3_app *allocate(const dot3_app_contents *contents, size_t row_words) {
    const size_t count = contents->indexed_tables;
    dot3_app *app =
        calloc(1, sizeof *app + count * sizeof(dot3_rows) + row_words * sizeof(uint32_t));
    if (!app)
        return NULL;
    app->contents = contents;
    uint32_t *words = (uint32_t *)(void *)(app->tables + count);
    for (size_t at = 0; at < count; at++) {
        const dot3_app_table *table = &tables_of(contents)[at];
        app->tables[at] =
            (dot3_rows){.capacity = table->capacity, .most_arcs = table->most_arcs, .words = words};
        words += words_of(table);
    }
    return app;
}

dot3_app *dot3_app_open(const dot3_app_options *options, const char **problem) {
    size_t row_words = 0;
    if ((*problem = problems[check_image(options, &row_words)]))
        return NULL;
    const dot3_app_contents *contents = contents_of(options);
    dot3_app *app = allocate(contents, row_words);
    if (!app) {
        *problem = dot3_status_text(DOT3_START_STATUS_NO_MEMORY);
        return NULL;
    }
    const uint8_t *table = dispatch_table_of(contents);
    app->options = *options;
    app->objects = dot3_app_callbacks(app, table, contents->table_length);
    if (!(*problem = options->engine->create(app, table + contents->table_length)))
        return app;
    dot3_app_close(app);
    return NULL;
}

const dot3_objects *dot3_app_objects(const dot3_app *app) {
    return &app->objects;
}

void dot3_app_close(dot3_app *app) {
    if (app && app->instance)
        app->options.engine->destroy(app->instance);
    free(app);
}

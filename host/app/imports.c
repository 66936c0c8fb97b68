/* All that an application can do, as host/abi/app.ts defines it. Nothing that it passes is trusted.
 * sim/v8/app-imports.ts is this file's twin. */
#include "app.h"

#include <string.h>

#define PIN_COUNT 64
#define LAST_I2C_DEVICE 0x7f
/* Eight and the acknowledgement. */
#define CLOCKS_PER_BYTE 9
/* The device's address, for the write and for the read. */
#define ADDRESS_BYTES 2
#define MICROSECONDS_PER_SECOND 1000000u

static bool fail(dot3_app *app, const char *reason) {
    app->import_fault = reason;
    return false;
}

static bool spend(dot3_app *app, uint64_t steps) {
    const bool is_within = steps <= app->call_steps;
    app->call_steps = is_within ? app->call_steps - (uint32_t)steps : 0;
    return is_within || fail(app, DOT3_APP_WORKED_TOO_LONG);
}

static bool spend_time(dot3_app *app, uint32_t microseconds) {
    return spend(app, DOT3_APP_COST_CALL + (uint64_t)microseconds * DOT3_APP_COST_MICROSECOND);
}

static uint8_t *span(dot3_app *app, uint32_t address, uint32_t length) {
    const uint32_t size = app->contents->memory_bytes;
    if (address <= size && length <= size - address)
        return app->memory + address;
    fail(app, "out of bounds memory access");
    return NULL;
}

int32_t dot3_app_import_spend(dot3_app *app, const uint32_t *arguments) {
    return spend(app, arguments[0]);
}

/* Only printable ASCII reaches a terminal. */
static bool take_text(dot3_app *app, uint32_t address, uint32_t length) {
    if (length > DOT3_APP_LIMIT_LOG_CHARACTERS)
        length = DOT3_APP_LIMIT_LOG_CHARACTERS;
    const uint8_t *unit = span(app, address, length * sizeof(uint16_t));
    if (!unit)
        return false;
    for (uint32_t at = 0; at < length; at++, unit += sizeof(uint16_t))
        app->text[at] = unit[1] == 0 && unit[0] >= ' ' && unit[0] <= '~' ? (char)unit[0] : '?';
    app->text[length] = '\0';
    return true;
}

int32_t dot3_app_import_abort(dot3_app *app, const uint32_t *arguments) {
    return take_text(app, arguments[0], arguments[1]) && fail(app, app->text);
}

int32_t dot3_app_import_log(dot3_app *app, const uint32_t *arguments) {
    static const char prefix[] = "app: ";
    if (take_text(app, arguments[0], arguments[1]) &&
        spend(app, (sizeof prefix + strlen(app->text)) * DOT3_APP_COST_LOG_CHARACTER))
        dot3_agent_log(app->agent, prefix, app->text);
    return 0;
}

int32_t dot3_app_import_notify(dot3_app *app, const uint32_t *arguments) {
    if (app->notice_count == DOT3_APP_LIMIT_WAITING_NOTIFICATIONS)
        return false;
    app->notices[app->notice_count++] = (dot3_app_notice){arguments[0], arguments[1]};
    return true;
}

static dot3_rows *rows_at(dot3_app *app, uint32_t table) {
    dot3_rows *rows = dot3_app_rows(app, table);
    if (!rows)
        fail(app, "it named a table that does not exist");
    return rows && spend(app, DOT3_APP_COST_ROW) ? rows : NULL;
}

/* An index of too many arcs names no row. */
static dot3_rows *take_index(dot3_app *app, const uint32_t *arguments, dot3_index *index) {
    const uint32_t table = arguments[0], address = arguments[1], arcs = arguments[2];
    index->count = arcs <= DOT3_LIMIT_ARCS ? arcs : 0;
    const uint8_t *words = span(app, address, (uint32_t)(index->count * sizeof(uint32_t)));
    if (!words)
        return NULL;
    memcpy(index->arcs, words, index->count * sizeof(uint32_t));
    return rows_at(app, table);
}

int32_t dot3_app_import_add_row(dot3_app *app, const uint32_t *arguments) {
    dot3_index index;
    dot3_rows *rows = take_index(app, arguments, &index);
    return rows && dot3_rows_add(rows, &index);
}

int32_t dot3_app_import_remove_row(dot3_app *app, const uint32_t *arguments) {
    dot3_index index;
    dot3_rows *rows = take_index(app, arguments, &index);
    return rows && dot3_rows_remove(rows, &index);
}

int32_t dot3_app_import_find_row(dot3_app *app, const uint32_t *arguments) {
    dot3_index index;
    dot3_rows *rows = take_index(app, arguments, &index);
    return rows ? (int32_t)dot3_rows_find(rows, &index) : 0;
}

int32_t dot3_app_import_open_row(dot3_app *app, const uint32_t *arguments) {
    const uint32_t table = arguments[0], row = arguments[1], address = arguments[2];
    uint8_t *out = span(app, address, DOT3_LIMIT_ARCS * sizeof(uint32_t));
    const dot3_rows *rows = out ? rows_at(app, table) : NULL;
    const int32_t length = rows ? dot3_rows_read(rows, row, out) : 0;
    return length > 0 ? length / (int32_t)sizeof(uint32_t) : 0;
}

int32_t dot3_app_import_millis(dot3_app *app, const uint32_t *arguments) {
    (void)arguments;
    return (int32_t)(uint32_t)(app->agent->now_ms - app->attached_ms);
}

int32_t dot3_app_import_up_time(dot3_app *app, const uint32_t *arguments) {
    (void)arguments;
    return (int32_t)(app->agent->now - app->attached);
}

int32_t dot3_app_import_delay(dot3_app *app, const uint32_t *arguments) {
    const dot3_app_board *board = &app->options.board;
    if (spend_time(app, arguments[0]))
        board->delay_us(board->context, arguments[0]);
    return 0;
}

static bool may_use(dot3_app *app, uint32_t pin) {
    if (pin < PIN_COUNT && app->options.board.usable_pins >> pin & 1)
        return spend(app, DOT3_APP_COST_CALL);
    return fail(app, "it used a pin that the board lacks, or needs for Ethernet or its log");
}

int32_t dot3_app_import_pin_mode(dot3_app *app, const uint32_t *arguments) {
    const uint32_t pin = arguments[0], mode = arguments[1];
    const dot3_app_board *board = &app->options.board;
    if (!may_use(app, pin))
        return false;
    return (mode <= DOT3_PIN_MODE_OUTPUT && board->pin_mode(board->context, pin, mode)) ||
           fail(app, "it asked a pin for a mode that it lacks");
}

int32_t dot3_app_import_pin_read(dot3_app *app, const uint32_t *arguments) {
    const dot3_app_board *board = &app->options.board;
    return may_use(app, arguments[0]) && board->pin_read(board->context, arguments[0]);
}

int32_t dot3_app_import_pin_write(dot3_app *app, const uint32_t *arguments) {
    const dot3_app_board *board = &app->options.board;
    if (may_use(app, arguments[0]))
        board->pin_write(board->context, arguments[0], arguments[1] != 0);
    return 0;
}

int32_t dot3_app_import_adc_read(dot3_app *app, const uint32_t *arguments) {
    const dot3_app_board *board = &app->options.board;
    if (!may_use(app, arguments[0]) || !spend(app, DOT3_APP_COST_ADC))
        return 0;
    const int32_t millivolts = board->adc_read(board->context, arguments[0]);
    return millivolts != DOT3_APP_READING_NONE ? millivolts
                                               : fail(app, "it read a pin that has no ADC");
}

int32_t dot3_app_import_temperature(dot3_app *app, const uint32_t *arguments) {
    (void)arguments;
    const dot3_app_board *board = &app->options.board;
    return spend(app, DOT3_APP_COST_ADC) ? board->temperature(board->context) : 0;
}

int32_t dot3_app_import_i2c_open(dot3_app *app, const uint32_t *arguments) {
    const uint32_t sda = arguments[0], scl = arguments[1], hertz = arguments[2];
    const dot3_app_board *board = &app->options.board;
    if (!may_use(app, sda) || !may_use(app, scl) ||
        !spend_time(app, DOT3_APP_LIMIT_I2C_PATIENCE_MICROSECONDS))
        return false;
    if (hertz < DOT3_APP_LIMIT_LEAST_I2C_HERTZ || hertz > DOT3_APP_LIMIT_MOST_I2C_HERTZ)
        return fail(app, "it asked for an I2C clock outside 10 kHz to 1 MHz");
    if (sda == scl || !board->i2c_open(board->context, sda, scl, hertz))
        return fail(app, "it opened I2C on pins that cannot be its SDA and SCL");
    app->i2c_hertz = hertz;
    return true;
}

int32_t dot3_app_import_i2c_transfer(dot3_app *app, const uint32_t *arguments) {
    const uint32_t device = arguments[0], out_length = arguments[2], in_length = arguments[4];
    const dot3_app_board *board = &app->options.board;
    const uint8_t *out = span(app, arguments[1], out_length);
    uint8_t *in = span(app, arguments[3], in_length);
    if (!out || !in)
        return 0;
    if (app->i2c_hertz == 0)
        return fail(app, "it used I2C before i2c.open");
    const uint32_t length = out_length + in_length;
    if (device > LAST_I2C_DEVICE || length == 0 || length > DOT3_APP_LIMIT_TRANSFER_BYTES)
        return fail(app, "an I2C transfer needs a 7-bit address, and 1 to 64 bytes");

    const uint32_t clocks = (length + ADDRESS_BYTES) * CLOCKS_PER_BYTE;
    const uint32_t microseconds = clocks * MICROSECONDS_PER_SECOND / app->i2c_hertz;
    if (!spend_time(app, microseconds))
        return 0;
    const uint32_t result =
        board->i2c_transfer(board->context, (uint8_t)device, out, out_length, in, in_length,
                            microseconds + DOT3_APP_LIMIT_I2C_PATIENCE_MICROSECONDS);
    if (result == DOT3_I2C_RESULT_STUCK)
        spend_time(app, DOT3_APP_LIMIT_I2C_PATIENCE_MICROSECONDS);
    return (int32_t)result;
}

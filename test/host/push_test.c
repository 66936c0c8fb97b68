/* The flash of pushes, under a whole agent. Usage: push_test CASE CONFIGURATION PUSH... */
#include <string.h>

#include "app/app.h"
#include "check.h"
#include "fake_push.h"

#define ADMIN "root"
#define MOST_PUSHES 3
#define SECOND_MS 1000

typedef struct {
    _Alignas(uint32_t) uint8_t bytes[DOT3_PUSH_FLASH_BYTES];
    size_t length;
} file;

static fake_push fake;
static file config, pushes[MOST_PUSHES];
static bool app_fails;

/* An engine under which every application does nothing. */
static const char *create_app(dot3_app *app, const uint8_t *code) {
    (void)code;
    app->instance = app->memory = calloc(1, app->contents->memory_bytes);
    return app_fails ? "it does not compile" : NULL;
}

static const char *reset_app(void *instance) {
    (void)instance;
    return NULL;
}

static const char *call_app(void *instance, uint32_t export_index, uint32_t *result) {
    (void)instance, (void)export_index;
    *result = 0;
    return NULL;
}

static const dot3_app_engine any_app = {
    .create = create_app, .reset = reset_app, .call = call_app, .destroy = free};

static const dot3_push_contents *contents_of(const file *image) {
    return (const void *)(image->bytes + sizeof(dot3_image_header));
}

static void boot(void) {
    CHECK(fake_push_boot(&fake) == DOT3_START_STATUS_OK);
}

static void start_afresh(void) {
    fake_push_init(&fake, config.bytes, config.length);
    fake.app_engine = &any_app;
    boot();
}

static bool step(const file *image, uint32_t kind, uint32_t number) {
    const dot3_push_request request = {.step = kind, .session = FAKE_SESSION, .number = number};
    return fake_push_step(&fake, ADMIN, request, image->bytes, image->length) == 0;
}

static bool send(const file *image) {
    bool taken = step(image, DOT3_PUSH_STEP_BEGIN, image->length);
    for (uint32_t at = 0; taken && at < image->length; at += DOT3_PUSH_LIMIT_PIECE_BYTES)
        taken = step(image, DOT3_PUSH_STEP_PIECE, at);
    return taken;
}

static bool start_trial(const file *image) {
    if (!send(image) || !step(image, DOT3_PUSH_STEP_START, 0))
        return false;
    fake_push_run(&fake, SECOND_MS);
    CHECK(fake.restart_asked);
    boot();
    return !fake.flash.off && fake_push_state(&fake) == DOT3_PUSH_STATE_ON_TRIAL;
}

static bool push(const file *image) {
    return start_trial(image) && step(image, DOT3_PUSH_STEP_CONFIRM, 0);
}

/* NULL stands for the provisioned configuration. */
static bool runs(const file *image) {
    const dot3_app_options *app = &fake_push_options(&fake)->app;
    if (!image)
        return fake_push_runs(&fake, config.bytes, config.length) && app->image_length == 0;
    const uint8_t *pushed = (const void *)(contents_of(image) + 1);
    const uint8_t *pushed_app = pushed + contents_of(image)->config_length;
    return fake_push_runs(&fake, pushed, contents_of(image)->config_length) &&
           pushed_app + app->image_length == image->bytes + image->length &&
           memcmp(app->image, pushed_app, app->image_length) == 0;
}

enum { NEW_BOARD, ONE_KEPT, TWO_KEPT, ONE_UNDONE, PROVISIONED_AGAIN, HISTORIES };

/* Returns what then runs. */
static const file *live_through(int history) {
    start_afresh();
    if (history == NEW_BOARD)
        return NULL;
    CHECK(push(&pushes[0]));
    boot();
    if (history != ONE_KEPT)
        CHECK(history == ONE_UNDONE ? start_trial(&pushes[1]) : push(&pushes[1]));
    if (history == PROVISIONED_AGAIN)
        fake_push_provision(&fake, config.bytes, config.length);
    boot();
    return history == PROVISIONED_AGAIN ? NULL : &pushes[history == TWO_KEPT];
}

/* Returns false once the push is over before the cut. */
static bool cut(int history, uint32_t operation, uint32_t tear) {
    const file *old = live_through(history), *new = &pushes[2];
    CHECK(runs(old));
    fake.flash.cut_at = fake.flash.operations + operation;
    fake.flash.tear = tear;
    const bool confirmed = push(new), was_cut = fake.flash.off;
    fake.flash.cut_at = FAKE_NO_CUT;
    CHECK(confirmed != was_cut);

    boot();
    CHECK(runs(new) || (!confirmed && runs(old)));
    const bool stays = runs(new) && fake_push_state(&fake) == DOT3_PUSH_STATE_KEPT;
    boot();
    CHECK(runs(stays ? new : old) && (stays || !confirmed));
    CHECK(push(&pushes[0]));
    boot();
    CHECK(runs(&pushes[0]));
    return was_cut;
}

static void power_cuts(void) {
    uint32_t cuts = 0;
    for (int history = 0; history < HISTORIES; history++) {
        for (uint32_t tear = 0; tear < TEAR_KINDS; tear++) {
            for (uint32_t operation = 0; cut(history, operation, tear); operation++)
                cuts++;
        }
    }
    printf("%u\n", cuts);
}

static void trial_runs_out(void) {
    const file *old = live_through(ONE_KEPT);
    CHECK(start_trial(&pushes[1]) && runs(&pushes[1]));
    fake_push_run(&fake, contents_of(&pushes[1])->trial_seconds * SECOND_MS);
    CHECK(!fake.restart_asked);
    fake_push_run(&fake, SECOND_MS);
    CHECK(fake.restart_asked);
    boot();
    CHECK(runs(old) && fake_push_state(&fake) == DOT3_PUSH_STATE_WENT_BACK);

    dot3_give_up_trial(fake_push_options(&fake), "no port");
    CHECK(!fake.restart_asked && start_trial(&pushes[1]));
    dot3_give_up_trial(fake_push_options(&fake), "no port");
    CHECK(fake.restart_asked);
    boot();
    CHECK(push(&pushes[1]));
    fake_push_run(&fake, UINT16_MAX * SECOND_MS);
    CHECK(!fake.restart_asked);
}

static void worn_sectors(void) {
    const uint32_t first = DOT3_PUSH_SLOT_BYTES / DOT3_FLASH_SIZE_SECTOR_BYTES;
    for (uint32_t sector = first; sector <= first + 1; sector++) {
        const file *old = live_through(ONE_UNDONE);
        fake.flash.worn_sectors = 1u << sector;
        CHECK(!push(&pushes[2]));
        boot();
        CHECK(runs(old));
    }
}

static void decay(void) {
    live_through(TWO_KEPT);
    for (int slot = 1; slot >= 0; slot--) {
        fake.flash.slots[slot * DOT3_PUSH_SLOT_BYTES + DOT3_PUSH_SLOT_IMAGE_OFFSET + UINT8_MAX] ^=
            1;
        boot();
        CHECK(runs(slot ? &pushes[0] : NULL) &&
              fake_push_state(&fake) == DOT3_PUSH_STATE_WENT_BACK);
    }
}

/* With no engine for applications, with one that has another compiled in, and with one for any. */
static void engines(void) {
    static const dot3_app_engine other_app = {.code_checksum = 1, .memory_bytes = 1};
    const dot3_app_engine *tried[] = {NULL, &other_app, &any_app};
    for (size_t at = 0; at < COUNT_OF(tried); at++) {
        fake_push_init(&fake, config.bytes, config.length);
        fake.app_engine = tried[at];
        boot();
        CHECK(send(&pushes[0]));
        CHECK(step(&pushes[0], DOT3_PUSH_STEP_CHECK, 0) == (tried[at] == &any_app));
    }
}

/* It fails a trial. In one that was kept, it leaves the agent running. */
static void app_cannot_load(void) {
    const file *old = live_through(ONE_KEPT);
    CHECK(send(&pushes[2]) && step(&pushes[2], DOT3_PUSH_STEP_START, 0));
    app_fails = true;
    CHECK(fake_push_boot(&fake) == DOT3_START_STATUS_APP_FAILED_ON_TRIAL && fake.restart_asked);
    boot();
    CHECK(runs(old) && fake_push_state(&fake) == DOT3_PUSH_STATE_WENT_BACK && !fake.restart_asked);
}

/* The first of `pushes` holds slots. Prints the running configuration, and its application. */
static void open_slots(void) {
    fake_push_init(&fake, config.bytes, config.length);
    fake.app_engine = &any_app;
    memcpy(fake.flash.slots, pushes[0].bytes, pushes[0].length);
    boot();
    const dot3_image_header *running = (const void *)fake_push_options(&fake)->config;
    printf("%u %zu\n", running->checksum, fake_push_options(&fake)->app.image_length);
}

#define CASE(name) {#name, name}

int main(int count, char **words) {
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {CASE(power_cuts), CASE(trial_runs_out),  CASE(worn_sectors), CASE(decay),
                 CASE(engines),    CASE(app_cannot_load), CASE(open_slots)};
    enum { NAME = 1, CONFIG, FIRST_PUSH };
    CHECK(count > FIRST_PUSH && count <= FIRST_PUSH + MOST_PUSHES);
    for (int at = CONFIG; at < count; at++) {
        file *into = at == CONFIG ? &config : &pushes[at - FIRST_PUSH];
        into->length = read_file(words[at], into->bytes, sizeof into->bytes);
    }
    for (size_t at = 0; at < COUNT_OF(cases); at++) {
        if (strcmp(words[NAME], cases[at].name) == 0) {
            cases[at].run();
            return EXIT_SUCCESS;
        }
    }
    return EXIT_FAILURE;
}

#include "agent.h"

#include <string.h>

#define LINE_BYTES 128

const char *dot3_message_text(uint32_t message) {
    static const char *const texts[] = {DOT3_LOG_TEXTS};
    return message < sizeof texts / sizeof texts[0] ? texts[message] : "unknown status";
}

const char *dot3_status_text(uint32_t status) {
    return dot3_message_text(status);
}

static void append(char line[LINE_BYTES], const char *text, size_t most) {
    const size_t room = LINE_BYTES - 1 - strlen(line);
    strncat(line, text, most < room ? most : room);
}

void dot3_log(const dot3_platform *platform, uint32_t message, const char *text) {
    if (!platform->log)
        return;
    char line[LINE_BYTES] = "";
    append(line, dot3_message_text(message), LINE_BYTES);
    append(line, text, LINE_BYTES);
    platform->log(platform->context, line);
}

int32_t dot3_import_log(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t message = arguments[0], reason = arguments[1];
    const uint32_t address = arguments[2], length = arguments[3];
    const uint8_t *detail = dot3_core_span(agent, address, length);
    if (!detail)
        return 0;
    char text[LINE_BYTES] = "";
    append(text, dot3_message_text(reason), LINE_BYTES);
    append(text, (const char *)detail, length);
    dot3_log(&agent->options.platform, message, text);
    return 0;
}

#include "agent.h"

#include <string.h>

#define LOG_LINE_BYTES 128

void dot3_agent_log(const dot3_agent *agent, const char *event, const char *reason) {
    const dot3_platform *platform = &agent->options.platform;
    if (!platform->log)
        return;
    char line[LOG_LINE_BYTES] = "";
    strncat(line, event, sizeof line - 1);
    strncat(line, reason, sizeof line - 1 - strlen(line));
    platform->log(platform->context, line);
}

#ifndef DOT3_NODE_JS_PORT_H
#define DOT3_NODE_JS_PORT_H

#include "binding.h"

/* Fetches the counters of a port that lives in JavaScript. Leaves any other port alone. */
void dot3_js_port_refresh(dot3_port *port);

#endif

#ifndef DOT3_NODE_SERVICES_H
#define DOT3_NODE_SERVICES_H

#include "binding.h"

/* The board's services, as calls of a `Services` object (sim/agent/services.ts). */
dot3_platform dot3_js_platform(dot3_js *js);
dot3_crypto dot3_js_crypto(dot3_js *js);
dot3_more_crypto dot3_js_more_crypto(dot3_js *js);
dot3_store dot3_js_store(dot3_js *js);
dot3_transport dot3_js_transport(dot3_js *js);
dot3_transport6 dot3_js_transport6(dot3_js *js);
dot3_push_service dot3_js_push(dot3_js *js);
dot3_objects dot3_js_objects(dot3_js *js, const uint8_t *table, size_t table_length);

#endif

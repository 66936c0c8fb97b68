#ifndef DOT3_NODE_SERVICES_H
#define DOT3_NODE_SERVICES_H

#include "binding.h"

/* The board's services, as calls of a `Services` object (sim/agent/services.ts). */
dot3_platform dot3_js_platform(dot3_js *js);
dot3_crypto dot3_js_crypto(dot3_js *js);
dot3_store dot3_js_store(dot3_js *js);
dot3_transport dot3_js_transport(dot3_js *js);
dot3_objects dot3_js_objects(dot3_js *js, const uint8_t *table, size_t table_length);
/* These two leave their bytes for the caller to fill in. */
dot3_flash dot3_js_flash(dot3_js *js, uint32_t region);
dot3_app_options dot3_js_app(dot3_js *js);

#endif

/* An addon that exports only the engine DOT3_ENGINE. Each engine needs tools of its own. */
#include <node_api.h>

#include "dot3.h"

NAPI_MODULE_INIT() {
    napi_value engine;
    napi_create_external(env, (void *)&DOT3_ENGINE, NULL, NULL, &engine);
    napi_set_named_property(env, exports, "engine", engine);
    return exports;
}

/* The wasm3 engine with the core built in. The addon passes the core in at run time instead. */
#include "engine.h"

extern const uint8_t dot3_core_wasm[];
extern const size_t dot3_core_wasm_length;

const dot3_engine dot3_engine_wasm3 = DOT3_WASM3_ENGINE(dot3_core_wasm, &dot3_core_wasm_length);

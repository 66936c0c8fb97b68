/* Runs the core as C, translated ahead of time. aot.ts makes the two generated files. */
#include "dot3_core_aot.h" /* generated */

#include "aot_runtime.h"
#include "core_imports.h"

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-label"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-parameter"
#include "dot3_core_aot.inc"
#pragma GCC diagnostic pop

#include "lifecycle.h"

const dot3_engine dot3_engine_aot = ENGINE(DOT3_ENGINE_AOT);

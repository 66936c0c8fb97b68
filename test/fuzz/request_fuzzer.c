/* Fuzzes the request path. */
#define FUZZ_CONFIG fuzz_config
#include "steps.h"

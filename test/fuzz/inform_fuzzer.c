/* Fuzzes what the receivers of informs send back. */
#define FUZZ_CONFIG fuzz_inform_config
#include "steps.h"

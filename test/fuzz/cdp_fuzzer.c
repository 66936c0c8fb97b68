/* Fuzzes the reader of CDP's frames, and neighbours that speak both CDP and LLDP. */
#define FUZZ_CONFIG fuzz_lldp_config
#include "steps.h"

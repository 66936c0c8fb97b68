/* Fuzzes the reader of LLDP's frames, and the tables of neighbours. */
#define FUZZ_CONFIG fuzz_lldp_config
#include "steps.h"

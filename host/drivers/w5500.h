/* The path under which this header was released. */
#include "w5500/w5500.h"

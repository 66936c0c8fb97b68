/* The path under which this header was released. */
#include "lan87xx/lan87xx.h"

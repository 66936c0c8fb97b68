/* The path under which this header was released. */
#include "enc28j60/registers.h"

/* The path under which this header was released. */
#include "enc28j60/enc28j60.h"

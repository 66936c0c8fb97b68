/* lwIP on the machine that runs the tests. */
#include <stdlib.h>

#define LWIP_RAND() ((u32_t)rand())
/* A pointer is too large for the place that lwIP would keep it in. */
#define IPV6_FRAG_COPYHEADER 1

/* The firmware's lwIP, with its SNMP agent and MIB-II switched on and its assertions off. */
#ifndef DOT3_BENCH_LWIPOPTS_H
#define DOT3_BENCH_LWIPOPTS_H

#include "../firmware/lwipopts.h"

#undef LWIP_STATS
#define LWIP_STATS 1
#define MEM_STATS 0
#define MEMP_STATS 0
#define MIB2_STATS 1
#define LWIP_SNMP 1
#define LWIP_NOASSERT 1

#endif

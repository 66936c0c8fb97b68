/* The firmware's lwIP, with its SNMP agent switched on and its assertions off. */
#ifndef DOT3_BENCH_LWIPOPTS_H
#define DOT3_BENCH_LWIPOPTS_H

#include "../firmware/lwipopts.h"

#define LWIP_SNMP 1
#define LWIP_NOASSERT 1

#endif

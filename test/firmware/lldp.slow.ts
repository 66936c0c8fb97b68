/** The RP2350 has the RP2040's driver, and is slower to emulate. */
import { testNeighbourFlood } from './neighbour-flood.ts';

testNeighbourFlood('w5500-evb-pico2');

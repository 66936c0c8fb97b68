/** A flood at 100 Mb/s is slow to emulate. */
import { testNeighbourFlood } from './neighbour-flood.ts';

testNeighbourFlood('w5500-evb-pico');
testNeighbourFlood('w5500-evb-pico2');

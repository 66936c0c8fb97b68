import { testNeighbourFlood } from './neighbour-flood.ts';

testNeighbourFlood('w5500-evb-pico');
testNeighbourFlood('pico-enc28j60');

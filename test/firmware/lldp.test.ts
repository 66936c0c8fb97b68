import { testNeighbourFlood } from './neighbour-flood.ts';

testNeighbourFlood('pico-enc28j60');

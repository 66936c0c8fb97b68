import { it } from 'node:test';
import { checkPush } from './firmware.ts';

it('an RP2040 takes new keys, a new address and an application, until it is provisioned again', (t) =>
  checkPush(t, 'w5500-evb-pico'));

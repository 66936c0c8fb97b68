import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseBoardId } from './firmware-options.ts';

test('a board ID is taken as the log and as snmpget print it', () => {
  const forms = [
    'E661385283450B2C',
    'e661385283450b2c',
    'E6 61 38 52 83 45 0B 2C ',
    'e6:61:38:52:83:45:0b:2c',
    '"E6 61 38 52 83 45 0B 2C "\n',
    'Hex-STRING: E6 61 38 52 83 45 0B 2C ',
  ];
  for (const text of forms) {
    assert.deepEqual(parseBoardId(text), Buffer.from('e661385283450b2c', 'hex'), text);
  }
});

test('anything else is refused as a board ID', () => {
  const forms = [
    '',
    'E6 61 38 52 83 45 0B',
    'E6 61 38 52 83 45 0B 2C 00',
    'E 661385283450B2C',
    'E6::61:38:52:83:45:0B:2C',
    'E661385283450B2G',
    'E661385283450B2C0',
  ];
  for (const text of forms) assert.throws(() => parseBoardId(text), /16 hex digits/, text);
  assert.throws(() => parseBoardId('00:00:00:00:00:00:00:00'), /all zeros/);
});

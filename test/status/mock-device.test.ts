import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decodeMessage, decodeRequest, hex } from '../../tools/codec/index.ts';

test("the mock's decoder takes a padded request-id, and the one for dot3's replies does not", () => {
  const request = hex(
    '30 1b 02 01 01 04 06 70 75 62 6c 69 63 a0 0e 02 04 00 70 b6 0c 02 01 00 02 01 00 30 00',
  );
  assert.equal(decodeRequest(request).pdu.id, 0x70b60c);
  assert.throws(() => decodeMessage(request), /not in its shortest form/);
});

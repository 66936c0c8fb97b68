// Makes the call that `request` is set to, with no library between, and shows what it returned.
import { host } from 'dot3/abi';
import { addCellRow, notifyCellNews, removeCellRow } from 'dot3/objects';

export const cellLevel: i32 = 1;
let answer = 0;

export function getAnswer(): i32 {
  return answer;
}

export function getRequest(): Uint8Array {
  return new Uint8Array(0);
}

export function setRequest(bytes: Uint8Array): bool {
  const words = bytes.dataStart;
  const kind = load<u32>(words);
  const a = load<u32>(words, 4);
  const b = load<u32>(words, 8);
  const c = load<u32>(words, 12);
  const d = load<u32>(words, 16);
  const e = load<u32>(words, 20);
  if (kind === 0) answer = host.log(a, b);
  if (kind === 1) answer = host.addRow(a, b, c);
  if (kind === 2) answer = host.pinMode(a, b);
  if (kind === 3) answer = host.i2cOpen(a, b, c);
  if (kind === 4) answer = host.i2cTransfer(a, b, c, d, e);
  if (kind === 5) answer = host.delay(a);
  if (kind === 6) answer = <i32>addCellRow(a);
  if (kind === 7) answer = <i32>removeCellRow(a);
  if (kind === 8) answer = host.millis();
  if (kind === 9) answer = host.upTime();
  if (kind === 10) answer = host.openRow(a, host.findRow(a, words + 8, 1), c) * load<i32>(c);
  if (kind === 11) answer = <i32>notifyCellNews(a);
  if (kind === 12) throw new Error('last \x1bwords');
  return true;
}

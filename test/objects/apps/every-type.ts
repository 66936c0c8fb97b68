// Serves every-type.json as every-type.c does. The mode `default` changes rows, and notifies.
import { absent } from 'dot3/board';
import { addDiskRow, addGuestRow, Mode, notifyDiskFull, notifyGuestLeft } from 'dot3/objects';
import { notifyPortWet, removeDiskRow, removeGuestRow } from 'dot3/objects';

export let warmth: i32 = 0;
export let level: u32 = 0;
export const drops: u64 = u64.MAX_VALUE;
export let lampOn: bool = false;
export let title: string = '  ';
export let code: Uint8Array = new Uint8Array(0);
export let kind: string = '0.0';
export let peer: u32 = 0;
export let faults: u64 = 0;
export let ratio: f32 = 0;
export let turn: i32 = 0;
export let mode: i32 = Mode.Off;
const quotas = new Map<i32, u32>();
const key = new Uint8Array(2);
key[0] = 200;

export function checkWarmth(value: i32): bool {
  return value !== 13;
}

export function setMode(value: i32): bool {
  mode = value;
  if (value !== Mode.Default) return value !== Mode.Reverse;
  const refusals =
    addDiskRow(0) || addGuestRow(1, key, '') || removeDiskRow(8) || notifyDiskFull(8);
  const changes = removeDiskRow(7) && addDiskRow(300);
  const notices =
    notifyDiskFull(300) && notifyGuestLeft(0xc0000201, key, 'zoë') && notifyPortWet(1);
  return !refusals && changes && notices && removeGuestRow(0xc0000201, key, 'zoë');
}

export function getDiskName(number: i32): string {
  return `disk ${number}`;
}

export function getDiskQuota(number: i32): u32 {
  return quotas.has(number) ? quotas.get(number) : 0;
}

export function setDiskQuota(number: i32, value: u32): bool {
  quotas.set(number, value);
  return true;
}

export function getGuestVisits(address: u32, bytes: Uint8Array, name: string): u32 {
  return (address & 0xff) + 1000 * bytes.length + 10000 * String.UTF8.byteLength(name);
}

export function getBedDepth(row: u32): u32 {
  if (row === 2) absent();
  return 100 * row;
}

addDiskRow(i32.MAX_VALUE);
addDiskRow(7);
addGuestRow(0xc0000201, key, 'zoë');
addGuestRow(0xc0000201, new Uint8Array(0), 'zz');
addGuestRow(0x0a000002, key, 'al');

/** Reads a recording of a device in snmpsim's form: `OID|BER tag|value`, with `x` for hexadecimal. */
import { readFileSync } from 'node:fs';
import { counter, gauge, int, pointer, text, ticks, wide, type Objects } from './mock-device.ts';

const DECODERS = {
  '2': (value) => int(Number(value)),
  '4': text,
  '4x': (value) => text(Buffer.from(value, 'hex')),
  '6': pointer,
  '65': (value) => counter(Number(value)),
  '66': (value) => gauge(Number(value)),
  '67': (value) => ticks(Number(value)),
  '70': (value) => wide(BigInt(value)),
};

/** Leaves out the values that snmpsim computes, such as `67:numeric`. */
export function readRecording(path: string): Objects {
  const lines = readFileSync(path, 'latin1').matchAll(/^([\d.]+)\|(\w+)\|(.*)$/gm);
  const known = [...lines].filter(([, , tag]) => tag in DECODERS);
  return Object.fromEntries(known.map(([, oid, tag, value]) => [oid, DECODERS[tag](value)]));
}

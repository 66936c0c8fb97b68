/** A small stand-in for the core, which misbehaves on request and calls any import as told. */
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  Address,
  Exchange,
  type ImportName,
  IMPORTS,
  Memory,
  Plan,
  Region,
} from '../../host/abi/core.ts';
import { enumeration } from '../../host/abi/layout.ts';
import { writeIfChanged } from '../../lib/files.ts';
import { cacheFolder } from '../../lib/cache.ts';
import { RANDOM_CODE } from './random-code.ts';

/** A request is 32-bit words: one of these, then its operands. The reply is the result. */
export const Probe = enumeration([
  'unreachable',
  'load', // address
  'store', // address, value
  'copy', // to, from, length
  'fill', // to, value, length
  'divide', // signed: dividend, divisor
  'count', // adds one to a global that starts at 7
  'reply', // what `receive` returns
  'trapInTick',
  'loadFar', // address, by an offset that not every instance has room for
  'recurse', // depth
  'random', // the number of a function of random-code.ts, and two arguments
  'firstImport',
]);

export const DATA_ADDRESS = 2000;
export const DATA_WORD = 0x64636261;
export const TICKS_ADDRESS = 2008;
const RESULT_ADDRESS = 2016;
const FAR = Memory.baseBytes;

export const probeImport = (name: ImportName) =>
  Probe.firstImport + Object.keys(IMPORTS).indexOf(name);

export const exchangeAddress = (field: keyof typeof Exchange.fields) =>
  Address.exchange + Exchange.fields[field].offset;

const word = (index: number) => `(i32.load (i32.const ${Address.request + 4 * index}))`;
const operands = (count: number) =>
  Array.from({ length: count }, (_, at) => word(at + 1)).join(' ');
const on = (operation: number, body: string) =>
  `(if (i32.eq ${word(0)} (i32.const ${operation})) (then ${body}))`;
const result = (value: string) => `(local.set $result ${value})`;

const imports = Object.entries(IMPORTS) as [ImportName, readonly string[]][];

const SOURCE = `(module
  ${imports.map(([name, { length }]) => `(import "host" "${name}" (func $${name} (param ${'i32 '.repeat(length)}) (result i32)))`).join('\n')}
  (memory (export "memory") 1)
  (global $count (mut i32) (i32.const 7))
  (global $doomed (mut i32) (i32.const 0))
  (data (i32.const ${DATA_ADDRESS}) "abcd")
  ${RANDOM_CODE}
  (func $recurse (param $depth i32) (result i32)
    (if (i32.eqz (local.get $depth)) (then (return (i32.const 0))))
    (i32.add (i32.const 1) (call $recurse (i32.sub (local.get $depth) (i32.const 1)))))
  (func (export "start") (result i32)
    ;; A state record of one byte makes it trap at start.
    (if (i32.eq (call $readState (i32.const 0) (i32.const 0)) (i32.const 1))
      (then unreachable))
    (i32.const 0))
  (func (export "tick")
    (if (i32.ne (global.get $doomed) (i32.const 0)) (then unreachable))
    (i32.store (i32.const ${TICKS_ADDRESS})
      (i32.add (i32.load (i32.const ${TICKS_ADDRESS})) (i32.const 1))))
  (func (export "notify") (result i32)
    (i32.div_u (i32.const 1) (i32.load (i32.const ${exchangeAddress('notification')}))))
  (func (export "choose") (result i32)
    (i32.store (i32.const ${Address.plan + Plan.fields.configLength.offset})
      (call $read (i32.const ${Region.config}) (i32.const 0) (i32.const 0) (i32.const 0)))
    (i32.const 0))
  (func (export "appCall") (result i32) unreachable)
  (func (export "frame") (result i32) unreachable)
  (func (export "receive") (result i32) (local $result i32)
    ${on(Probe.unreachable, 'unreachable')}
    ${on(Probe.load, result(`(i32.load offset=4 (i32.sub ${word(1)} (i32.const 4)))`))}
    ${on(Probe.store, `(i32.store ${operands(2)})`)}
    ${on(Probe.copy, `(memory.copy ${operands(3)})`)}
    ${on(Probe.fill, `(memory.fill ${operands(3)})`)}
    ${on(Probe.divide, result(`(i32.div_s ${operands(2)})`))}
    ${on(Probe.count, `(global.set $count (i32.add (global.get $count) (i32.const 1))) ${result('(global.get $count)')}`)}
    ${on(Probe.reply, `(return ${word(1)})`)}
    ${on(Probe.trapInTick, '(global.set $doomed (i32.const 1))')}
    ${on(Probe.loadFar, result(`(i32.load offset=${FAR} (i32.sub ${word(1)} (i32.const ${FAR})))`))}
    ${on(Probe.recurse, result(`(call $recurse ${word(1)})`))}
    ${on(Probe.random, result(`(call $randomFunction ${operands(3)})`))}
    ${imports.map(([name, { length }]) => on(probeImport(name), result(`(call $${name} ${operands(length)})`))).join('\n')}
    (i32.store (i32.const ${RESULT_ADDRESS}) (local.get $result))
    (i32.const ${(RESULT_ADDRESS << 16) | 4})))`;

/** Returns the path of the .wasm file. */
export function buildProbeCore(): string {
  const folder = cacheFolder('probe-core');
  const draft = join(folder, `${process.pid}`);
  writeFileSync(`${draft}.wat`, SOURCE);
  execFileSync('wat2wasm', [`${draft}.wat`, '-o', `${draft}.wasm`]);
  writeIfChanged(join(folder, 'probe.wasm'), readFileSync(`${draft}.wasm`));
  for (const extension of ['wat', 'wasm']) rmSync(`${draft}.${extension}`);
  return join(folder, 'probe.wasm');
}

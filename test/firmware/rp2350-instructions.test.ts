/** The instructions that the emulator runs in place of rp2350js, as the real assembler encodes them. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Machine } from '../../tools/emulator/machine.ts';
import { Elf } from '../../tools/firmware/elf.ts';
import { FlashImage } from '../../tools/firmware/flash-image.ts';
import { findToolchain } from '../../tools/firmware/toolchain.ts';
import { temporaryFolder } from '../support/net-snmp.ts';

const [CODE, STACK] = [0x20000000, 0x20010000];
const [GPIO_OUT, GPIO_OE] = [0xd0000010, 0xd0000030];
/** As a float this is a signalling NaN, which a trip through a double would change. */
const FRAGILE = 0xffa00001;

/** Calls the instructions as a function, and returns r0. */
function call(instructions: string, ...args: number[]) {
  const path = join(temporaryFolder(), 'program.elf');
  const flags = [
    '-mcpu=cortex-m33',
    '-mfloat-abi=softfp',
    '-nostdlib',
    `-Ttext=${CODE.toString(16)}`,
  ];
  const input = `.syntax unified; .thumb; .global _start; _start: ${instructions}; bx lr\n`;
  execFileSync(findToolchain().compiler, [...flags, '-xassembler', '-', '-o', path], { input });
  const machine = new Machine(new FlashImage('rp2350'));
  for (const { address, data } of new Elf(readFileSync(path)).segments) {
    machine.memory(address, data.length).set(data);
  }
  machine.chip.core.SP = STACK;
  return { result: machine.call(CODE, ...args).result, chip: machine.chip };
}

test('the GPIO coprocessor changes the pins that the SDK means it to', () => {
  const cases: [string, number, number, number][] = [
    ['mcr p0, #0, r0, c0, BANK', 0b0110, 0, 0b0110],
    ['mcr p0, #1, r0, c0, BANK', 0b0110, 0, 0b1010],
    ['mcr p0, #2, r0, c0, BANK', 0b0110, 0, 0b1110],
    ['mcr p0, #3, r0, c0, BANK', 0b0110, 0, 0b1000],
    ['mcrr p0, #2, r0, r1, BANK', 0b0001, 0b0010, 0b1101],
    ['mcrr p0, #4, r0, r1, BANK', 0, 1, 0b1101],
    ['mcrr p0, #4, r0, r1, BANK', 2, 0, 0b1000],
    ['mcr p0, #5, r0, c0, BANK', 3, 0, 0b0100],
    ['mcr p0, #6, r0, c0, BANK', 1, 0, 0b1110],
    ['mcrr p0, #7, r0, r1, BANK', 2, 0, 0b1100],
    ['mcrr p0, #7, r0, r1, BANK', 2, 1, 0b1000],
    ['mcrr p0, #9, r0, r1, BANK', 0b0110, 0, 0b1010],
    ['cmp r1, #0; ite ne; mcrne p0, #6, r0, c0, BANK; mcreq p0, #7, r0, c0, BANK', 3, 0, 0b0100],
    ['cmp r1, #0; ite eq; mcreq p0, #6, r0, c0, BANK; mcrne p0, #7, r0, c0, BANK', 0, 0, 0b1101],
  ];
  for (const [bank, address] of [
    ['c0', GPIO_OUT],
    ['c4', GPIO_OE],
  ] as const) {
    for (const [instructions, first, second, expected] of cases) {
      const text = `mcr p0, #0, r2, c0, BANK; ${instructions}; mrc p0, #0, r0, c0, BANK`;
      const { result, chip } = call(text.replaceAll('BANK', bank), first, second, 0b1100);
      assert.deepEqual([result, chip.readUint32(address)], [expected, expected], instructions);
    }
  }
});

test("both words pass through the FPU's registers with every bit kept", () => {
  const routes = [
    'vmov d3, r0, r1; vmov r0, s7',
    'vmov s5, s6, r0, r1; vmov r0, r1, d3',
    'push {r0, r1}; vldr d7, [sp]; vstr d7, [sp, #-8]; ldr r0, [sp, #-4]; add sp, #8',
    'vmov d9, r0, r1; vpush {d8-d9}; vpop {s0-s3}; vmov r0, s3',
    `nop; vldr d1, 1f; vmov r0, s3; bx lr; .align 3; 1: .word 7, ${FRAGILE}`,
  ];
  for (const route of routes) assert.equal(call(route, 7, FRAGILE).result, FRAGILE, route);
});

test("a handler leaves the interrupted code's floats alone", () => {
  const program = `ldr r1, =0xe000ed08; ldr r2, =table; str r2, [r1]
    vmov s1, r0; svc #0; nop; vmov r0, s1; bx lr
    .thumb_func; handler: vmov s1, r2; bx lr
    .ltorg; .align 9; table: .space 44; .word handler`;
  assert.equal(call(program, FRAGILE).result, FRAGILE);
});

test('what the emulator cannot do, or a real core would not, is a fault that says so', () => {
  assert.throws(() => call('mcrr p4, #1, r0, r1, c0'), /lacks the coprocessor for doubles/);
  assert.throws(() => call('msr msplim, r0; push {r0-r3}', STACK - 8), /stack overflow/);
  assert.equal(call('msr msplim, r0; push {r0, r1}; pop {r0, r1}', STACK - 8).result, STACK - 8);
  assert.throws(() => call('bkpt #0'), /breakpoint or a panic/);
});

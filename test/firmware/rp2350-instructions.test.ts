/** The instructions that the emulator runs in place of rp2350js, as the real assembler encodes them. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ProcessorFault } from '../../tools/emulator/fault.ts';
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

test('integer instructions give what the architecture defines', () => {
  const flags = 'mrs r0, apsr; lsrs r0, #28';
  const cases: [string, number[], number][] = [
    // The borrow out of the low words makes the operand 2^32, or 2^31.
    [`cmp r0, r1; sbcs r2, r3; ${flags}`, [0, 1, 31, 0xffffffff], 0b0000],
    [`cmp r0, r1; sbcs r0, r2, r3; ${flags}`, [0, 1, 31, 0xffffffff], 0b0000],
    [`cmp r0, r1; sbcs r0, r2, #-1; ${flags}`, [0, 1, 31], 0b0000],
    [`cmp r0, r1; sbcs r2, r3; ${flags}`, [0, 1, -2, 0x7fffffff], 0b0011],
    [`cmp r0, r0; adcs r2, r3; ${flags}`, [0, 0, 0x7fffffff, -2], 0b0010],
    [`cmp r0, r0; it ne; adcsne.w r2, r2, r3; ${flags}`, [0, 0, 1, 1], 0b0110],
    ['umlal r0, r1, r2, r3', [1, 0x70000000, 0xffffffff, 0xffffffff], 2],
    ['smlal r1, r0, r2, r3', [0x70000000, 0, -1, 1], 0x6fffffff],
    ['smlaltb r0, r1, r2, r3', [1, 0x70000000, 0xfffe0000, 0x70003], -5],
    ['umaal r0, r1, r2, r3', [1, 2, 3, 4], 15],
    ['usat r0, #8, r0', [300], 255],
    ['usat r0, #8, r0, asr #4', [-300], 0],
    ['pkhbt r0, r0, r1, lsl #16', [0x11112222, 0x33334444], 0x44442222],
    ['pkhtb r0, r0, r1, asr #16', [0x11112222, 0x33334444], 0x11113333],
    ['nop; adr.w r0, 1f; bx lr; .align 2; 1:', [], CODE + 8],
    ['1: nop; adr.w r0, 1b', [], CODE],
    ['push {r0}; stlexb r2, r1, [sp]; pop {r0}', [0x11223344, 0x55], 0x11223355],
    ['nop.w; pld [sp]', [7], 7],
  ];
  for (const [instructions, operands, expected] of cases) {
    assert.equal(call(instructions, ...operands).result, expected >>> 0, instructions);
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

test("the FPU's conversions, roundings and the like give what the architecture defines", () => {
  const bits = (value: number) => new Uint32Array(Float32Array.of(value).buffer)[0]!;
  // The operands are in s1, s2 and s3, and the result is in s1.
  const cases: [string, number[], number][] = [
    ['vcvt.f32.s32 s1, s1', [FRAGILE], bits(FRAGILE | 0)],
    ['vcvt.f32.u32 s1, s1', [FRAGILE], bits(FRAGILE)],
    ['vmov.f32 s1, s2', [0, FRAGILE], FRAGILE],
    ['vcvt.f32.s32 s1, s1, #4', [-40], bits(-2.5)],
    ['vcvt.f32.u32 s1, s1, #12', [0x80000000], bits(2 ** 19)],
    ['vcvt.f32.s16 s1, s1, #1', [0x1fffd], bits(-1.5)],
    ['vcvt.s32.f32 s1, s1, #8', [bits(-1.5)], -384],
    ['vcvt.u16.f32 s1, s1, #8', [bits(300)], 0xffff],
    ['vcvt.s32.f32 s1, s2', [0, bits(-5000000.5)], -5000000],
    ['vcvt.s32.f32 s1, s1', [bits(NaN)], 0],
    ['vcvt.u32.f32 s1, s1', [bits(-3)], 0],
    ['vcvtr.s32.f32 s1, s1', [bits(3.5)], 4],
    ['vcvta.s32.f32 s1, s1', [bits(-2.5)], -3],
    ['vcvtm.s32.f32 s1, s1', [bits(-2.25)], -3],
    ['vcvtp.u32.f32 s1, s1', [bits(1e20)], 0xffffffff],
    ['vrinta.f32 s1, s2', [0, bits(2.5)], bits(3)],
    ['vrintn.f32 s1, s1', [bits(2.5)], bits(2)],
    ['vrintp.f32 s1, s1', [bits(2.25)], bits(3)],
    ['vrintz.f32 s1, s1', [bits(-2.75)], bits(-2)],
    ['vrintx.f32 s1, s1', [bits(-3.5)], bits(-4)],
    ['vmaxnm.f32 s1, s2, s3', [0, bits(1), bits(2)], bits(2)],
    ['vminnm.f32 s1, s2, s3', [0, bits(NaN), bits(2)], bits(2)],
    ['vmla.f32 s1, s2, s3', [bits(1), bits(2), bits(3)], bits(7)],
    ['vmls.f32 s1, s2, s3', [bits(1), bits(2), bits(3)], bits(-5)],
    ['vnmla.f32 s1, s2, s3', [bits(1), bits(2), bits(3)], bits(-7)],
    ['vnmls.f32 s1, s2, s3', [bits(1), bits(2), bits(3)], bits(5)],
  ];
  const enableFpu = 'ldr r3, =0xe000ed88; mov ip, #0xf00000; str ip, [r3]';
  const actual = cases.map(([instruction, operands]) => {
    const text = `${enableFpu}; vmov s1, r0; vmov s2, r1; vmov s3, r2; ${instruction}; vmov r0, s1`;
    return [instruction, call(text, ...operands).result];
  });
  assert.deepEqual(
    actual,
    cases.map(([instruction, , expected]) => [instruction, expected >>> 0]),
  );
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
  assert.throws(() => call('usat16 r0, #8, r0'), /lacks SSAT16 and USAT16/);
  assert.throws(() => call('uadd8 r0, r0, r0'), ProcessorFault);
  assert.throws(() => call('msr msplim, r0; svc #0; nop', STACK - 8), /no room for an interrupt/);
  assert.throws(() => call('bkpt #0'), /breakpoint or a panic/);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Flash, FlashImage } from './flash-image.ts';

function sample(processor?: 'rp2350'): FlashImage {
  const image = new FlashImage(processor);
  image.write(4090, Buffer.from('across two sectors'));
  image.write(Flash.configOffset, Buffer.from('far away'));
  return image;
}

test('an image comes back from UF2 as whole sectors, padded as erased flash', () => {
  const image = FlashImage.fromUf2(sample().toUf2());
  assert.deepEqual(
    image.sectors.map(([offset]) => offset),
    [0, 4096, Flash.configOffset],
  );
  assert.equal(image.firmware.toString('latin1', 4089, 4109), '\xffacross two sectors\xff');
});

test("an RP2350's image comes back as one, without the block for erratum E10", () => {
  const image = FlashImage.fromUf2(sample('rp2350').toUf2());
  assert.equal(image.processor, 'rp2350');
  assert.deepEqual(image.sectors, sample().sectors);
});

test('a file is read wherever it lies in a shared buffer, as small files do', () => {
  const offset = 8;
  const file = Buffer.concat([Buffer.alloc(offset), sample().toUf2()]).subarray(offset);
  assert.deepEqual(FlashImage.fromUf2(file).sectors, sample().sectors);
});

test('a file that is no whole image for one processor is refused with the reason', () => {
  const changed = (at: number, word: number) => {
    const file = sample().toUf2();
    file.writeUInt32LE(word, at);
    return file;
  };
  const cases: [Buffer, RegExp][] = [
    [Buffer.alloc(0), /not a UF2/],
    [Buffer.from('{}'), /not a UF2/],
    [sample().toUf2().subarray(0, 1024), /cut short/],
    [sample().toUf2().subarray(0, 1000), /cut short/],
    [changed(512, 0), /block 1 is damaged/],
    [changed(28, 0xe48bff59), /part of it is not for an RP2040/],
    [changed(28, 0xe48bff5a), /nor for an RP2350's Arm cores/],
    [sample('rp2350').toUf2().subarray(0, 512), /cut short/],
    [sample('rp2350').toUf2().subarray(0, -512), /cut short/],
    [changed(12, 0x20000000), /outside/],
  ];
  for (const [file, reason] of cases) assert.throws(() => FlashImage.fromUf2(file), reason);
});

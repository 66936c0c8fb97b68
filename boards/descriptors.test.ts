import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { Pin } from '../host/abi/config-image.ts';
import { BOARD_NAMES, portsOf } from '../sim/boards.ts';
import { pinoutOf } from '../sim/pinouts.ts';
import { pinProblems } from '../tools/config/pins.ts';
import { boardIndex, INDEX_FILE } from '../tools/docs/board-index.ts';
import { filesWithBoards } from '../tools/docs/board-tables.ts';
import { isPico } from './descriptor.ts';
import { BOARDS } from './index.ts';
import { PROCESSOR_PINS, reservedPins, wiredPins } from './pins.ts';

const MOST_PHY_ADDRESS = 31;

test("the index, the docs' tables and Kconfig say what the descriptors say", () => {
  for (const [path, text] of [[INDEX_FILE, boardIndex()], ...filesWithBoards()]) {
    assert.equal(readFileSync(path, 'utf8'), text, `${path} is out of date; run: npm run docs`);
  }
});

for (const [name, board] of Object.entries(BOARDS)) {
  test(`${name} is wired as its processor allows, and is simulated with its chip`, () => {
    const { gpios, inputOnly } = PROCESSOR_PINS[board.processor];
    const wired = wiredPins(board);
    assert.equal(new Set(wired).size, wired.length, 'a pin is used twice');
    for (const pin of wired)
      assert.ok(gpios.includes(pin) && !inputOnly.includes(pin), `GPIO ${pin}`);
    if (isPico(board)) {
      const { reset, ...bus } = board.wiring;
      assert.deepEqual(pinProblems(reset === Pin.none ? bus : board.wiring), []);
    } else {
      const { address, mdc, mdio, power } = board.wiring;
      assert.ok(address >= 0 && address <= MOST_PHY_ADDRESS);
      assert.deepEqual(
        reservedPins(board).filter((pin) => [mdc, mdio, power].includes(pin)),
        [],
      );
    }
    assert.ok(BOARD_NAMES.includes(name));
    assert.deepEqual(portsOf(name), [board.ethernet]);
  });
}

test("the configuration's pins free a Pico board's wiring, but not what its chip drives", () => {
  const { free } = pinoutOf('w5500-evb-pico2', [10, 11, 12, 13]);
  assert.deepEqual(
    [1, 10, 16, 20, 21].filter((pin) => free.includes(pin)),
    [16, 20],
  );
  assert.deepEqual(pinoutOf('wt32-eth01', [12, 13]).free, pinoutOf('wt32-eth01').free);
});

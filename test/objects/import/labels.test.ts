import assert from 'node:assert/strict';
import { test } from 'node:test';
import { imported, numbered, object } from './modules.ts';

const LISTS = {
  spaces: ['Not Present(1), working(2)', { notPresent: 1, working: 2 }],
  'several words': ['Out of\n service now (1)', { outOfServiceNow: 1 }],
  capitals: ['NOT PRESENT(1), AC Failed(2), OK(3)', { notPresent: 1, acFailed: 2, ok: 3 }],
  hyphens: ['on-line(1), off_line(2)', { onLine: 1, offLine: 2 }],
  'digits first': ['10 Mb half(1), 3phase(2)', { n10MbHalf: 1, n3phase: 2 }],
  dots: ['2.4 GHz(1), 24 GHz(2), max.(3)', { n2Dot4GHz: 1, n24GHz: 2, max: 3 }],
  slashes: ['read/write(1), 10/100(2)', { readWrite: 1, n10Slash100: 2 }],
  signs: ['+5V(1), -5V(-1), >50%(2)', { plus5V: 1, minus5V: -1, above50Percent: 2 }],
  'commas and brackets': ['hot, dry(1), Temp (high)(2)', { hotDry: 1, tempHigh: 2 }],
  quotes: ['"Not Ready"(1)', { notReady: 1 }],
  'no ASCII': ['Überlast(1), 正常(2), ?(-3)', { uberlast: 1, value2: 2, valueMinus3: -3 }],
  'words of the SMI': [
    'END OF LIFE(1), NO ACCESS HERE(2), current(3)',
    { endOfLife: 1, noAccessHere: 2, currentValue: 3 },
  ],
  'too many letters': [`${'a'.repeat(70)}(1)`, { ['a'.repeat(64)]: 1 }],
  'numbers in other bases': ["Low('0a'H), high('11'b), top(0x20)", { low: 10, high: 3, top: 32 }],
  'one name once mended': [
    'No Link(1), no/link(-1), noLink(2), noLinkIs1(3)',
    { noLinkIs1No2: 1, noLinkIsMinus1: -1, noLink: 2, noLinkIs1: 3 },
  ],
  'one name in C': ['fullOn(1), fullON(2)', { fullOn: 1, fullONIs2: 2 }],
};

for (const [flaw, [list, values]] of Object.entries(LISTS)) {
  test(`labels with ${flaw} are mended, with a note`, () => {
    const { scalars, notes } = imported(
      object('state', `INTEGER { ${list} }`, 'acme 1', 'read-write'),
    );
    assert.deepEqual([scalars[0].values, scalars[0].access], [values, 'write']);
    for (const label of Object.keys(values)) {
      const isKept = new RegExp(`(^| )${label}\\(`).test(list);
      assert.equal(new RegExp(`" is ${label}\\b`).test(notes), !isKept, `${label} in ${notes}`);
    }
  });
}

test('sound labels get no note, even with commas missing', () => {
  const { scalars, notes } = imported(object('state', 'INTEGER { up(1) down (2), }', 'acme 1'));
  assert.deepEqual([scalars[0].values, notes], [{ up: 1, down: 2 }, '']);
});

test('labels are mended in BITS and in conventions, and a DEFVAL does no harm', () => {
  const { scalars, notes } = imported(
    'Life ::= TEXTUAL-CONVENTION STATUS current SYNTAX INTEGER { END OF LIFE(1) }',
    object('life', 'Life', 'acme 1', 'read-write', 'DEFVAL { END OF LIFE }'),
    object('faults', 'BITS { Fan 1/2(0) }', 'acme 2', 'read-only', 'DEFVAL { { Fan 1/2 } }'),
  );
  assert.deepEqual(
    scalars.map(({ values }) => values),
    [{ endOfLife: 1 }, { fan1Slash2: 0 }],
  );
  assert.match(notes, /^life: .*"END OF LIFE" is endOfLife/m);
  assert.match(notes, /^life, faults: its DEFVAL is not kept/m);
});

test("two objects' labels that would be one constant in C are told apart", () => {
  const { scalars } = imported(
    object('fan', 'INTEGER { State On(1) }', 'acme 1'),
    object('fanState', 'INTEGER { on(1) }', 'acme 2'),
  );
  assert.deepEqual(
    scalars.map(({ values }) => values),
    [{ stateOn: 1 }, { onIs1: 1 }],
  );
});

test('what is no label is named', () => {
  const { scalars, notes } = imported(
    object('paged', 'INTEGER { up(1),\n\n[Page 5]\n\ndown(2), far(4294967295), odd }', 'acme 1'),
    object('unsigned', 'Gauge32 { up(1) }', 'acme 2'),
    object('bare', 'BITS', 'acme 3'),
    object('many', `INTEGER { ${numbered(65, (at) => `Step ${at}(${at})`)} }`, 'acme 4'),
  );
  assert.deepEqual(
    scalars.map(({ type, values }) => values ?? type),
    [{ up: 1, down: 2 }, 'gauge32', 'bytes', 'integer'],
  );
  for (const note of [/"\[Page 5]"/, /"far"/, /"odd"/, /^unsigned: /m, /^bare: /m])
    assert.match(notes, note);
  assert.doesNotMatch(notes, /step/i);
});

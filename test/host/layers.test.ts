import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { describe, it } from 'node:test';
import { breachesIn, projectSources } from '../../scripts/layers.ts';
import { driverFiles, HOST } from '../../sim/addon/addon.ts';

const breaches = (files: Record<string, string>) => breachesIn(new Map(Object.entries(files)));

/** Of files that each import one other, given as 'from to'. */
function breachesOf(...pairs: string[]): string[] {
  const files = pairs.map((pair) => {
    const [from, to] = pair.split(' ');
    const path = relative(`${from}/..`, to).replace(/^(?!\.\.)/, './');
    return [from, /\.[ch]$/.test(from) ? `#include "${path}"` : `import '${path}';`];
  });
  return breaches(Object.fromEntries(files));
}

describe('the linter', () => {
  it('lets imports lead down the floors, and refuses each that leads up', () => {
    const floors = ['scripts', 'tools', 'sim', 'codegen', 'boards', 'host', 'lib'];
    for (const [at, upper] of floors.entries()) {
      for (const lower of floors.slice(at + 1)) {
        assert.deepEqual(breachesOf(`${upper}/a/a.ts ${lower}/b.ts`), []);
        assert.deepEqual(breachesOf(`${lower}/b.ts ${upper}/a/a.ts`), [
          `${lower}/b.ts imports ${upper}/a/a.ts: that leads upwards`,
        ]);
      }
    }
  });

  const REFUSED: [RegExp, ...string[]][] = [
    [/upwards/, 'tools/bench/a.ts test/support/b.ts'],
    [/upwards/, 'host/agent/a.c boards/rp2040/b.h'],
    [/no floor/, 'attic/a.ts lib/b.ts'],
    [/assembly may import only/, 'assembly/ber/a.ts lib/b.ts'],
    [/assembly may be imported only/, 'tools/a.ts assembly/b.ts'],
    [/lib may import only/, 'lib/a.ts build/generated/b.ts'],
    [/cli may be imported only/, 'tools/firmware/a.ts tools/cli/b.ts'],
    [/cli may be imported only/, 'scripts/a.ts tools/cli/b.ts'],
    [/codec may import only/, 'tools/codec/a.ts host/abi/b.ts'],
    [/codec may import only/, 'tools/codec/a.ts tools/catalogue/b.ts'],
    [/catalogue may import only/, 'tools/catalogue/a.ts boards/b.ts'],
    [/circle through scripts, test:/, 'scripts/a.ts test/b.ts', 'test/c.ts scripts/d.ts'],
    [/circle through sim.a, sim.b:/, 'sim/a/x/1.ts sim/b/2.ts', 'sim/b/3.ts sim/a/y/4.ts'],
    [/circle through sim.a, sim.b.ts:/, 'sim/a/1.ts sim/b.ts', 'sim/b.ts sim/a/2.ts'],
    [/circle through host.a, host.b:/, 'host/a/1.c host/b/2.h', 'host/b/3.c host/a/4.h'],
    [
      /circle through sim.a.b.1.ts, sim.a.b.2.ts, sim.a.b.3.ts:/,
      'sim/a/b/0.ts sim/a/b/1.ts',
      'sim/a/b/1.ts sim/a/b/2.ts',
      'sim/a/b/2.ts sim/a/b/3.ts',
      'sim/a/b/3.ts sim/a/b/1.ts',
    ],
  ];
  for (const [reason, ...pairs] of REFUSED) {
    it(`refuses ${pairs.join(', ')}`, () => {
      const found = breachesOf(...pairs);
      assert.equal(found.length, 1, found.join('\n'));
      assert.match(found[0], reason);
    });
  }

  it('allows two ways to one file, and lets a test import anything', () => {
    const diamond = {
      'sim/a.ts': "import './b.ts'; import './c.ts';",
      'sim/b.ts': "import './c.ts';",
    };
    assert.deepEqual(breaches(diamond), []);
    assert.deepEqual(breachesOf('lib/a.test.ts test/b.ts', 'test/b.ts tools/cli/c.ts'), []);
  });

  it('sees every form of import, and none in a comment or a text', () => {
    const inCircle = (text: string) =>
      breaches({ 'sim/a.ts': text, 'sim/b.ts': "import './a.ts';" }).length;
    assert.equal(inCircle("import type {\n  B,\n} from './b.ts';"), 1);
    assert.equal(inCircle("export * from './b.ts';"), 1);
    assert.equal(inCircle("const b = await import('./b.ts');"), 1);
    assert.equal(inCircle("import { b } from './b';"), 1);
    assert.equal(inCircle("// import './b.ts';\nconst code = `import './b.ts';`;"), 0);
    assert.equal(
      breaches({ 'host/a.h': '#include "b.h"', 'host/b.h': '#include "a.h"' }).length,
      1,
    );
  });

  it("reads the project's own TypeScript, AssemblyScript and C", () => {
    const sources = projectSources();
    for (const name of ['tools/api.ts', 'assembly/index.ts', 'host/include/dot3.h']) {
      assert.ok(sources.get(name), name);
    }
  });
});

describe('the drivers', () => {
  it("no driver's files call each other in a circle", () => {
    let left = driverFiles().map((path) => {
      const text = readFileSync(path, 'utf8');
      const defined = [...text.matchAll(/^\w[\w *]*\b(dot3_\w+)\(/gm)].map(([, name]) => name);
      return { path, defined, used: new Set(text.match(/\bdot3_\w+/g)) };
    });
    assert.ok(left.length > 10);
    for (let count = Infinity; left.length < count;) {
      count = left.length;
      const others = left;
      left = left.filter((one) =>
        others.some((other) => other !== one && other.defined.some((name) => one.used.has(name))),
      );
    }
    assert.deepEqual(
      left.map(({ path }) => relative(HOST, path)),
      [],
    );
  });
});

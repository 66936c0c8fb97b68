import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { describe, it } from 'node:test';
import { ESLint } from 'eslint';
import { driverFiles, HOST } from '../../sim/addon/addon.ts';
import { ROOT } from '../../lib/paths.ts';
import { projectFiles } from '../../scripts/files.ts';

describe('the layers', () => {
  it('the linter refuses an import that leads upwards, and no other', async () => {
    const linter = new ESLint({ cwd: ROOT });
    const isRefused = async ([filePath, imported]: string[]) => {
      const [{ messages }] = await linter.lintText(`import '${imported}';\n`, { filePath });
      return messages.some(({ ruleId }) => ruleId === 'no-restricted-imports');
    };
    const upwards = [
      ['sim/addon/new.ts', '../../tools/api.ts'],
      ['host/abi/new.ts', '../../tools/api.ts'],
      ['sim/chips/new.ts', '../../../tools/api.ts'],
      ['tools/firmware/new.ts', '../cli/main.ts'],
      ['tools/new.ts', './cli/main.ts'],
      ['tools/bench/new.ts', '../../test/support/process.ts'],
      ['assembly/ber/new.ts', '../snmp/request'],
    ];
    for (const pair of upwards) assert.ok(await isRefused(pair), pair.join(' imports '));
    assert.ok(!(await isRefused(['sim/new.ts', '../../host/abi/port.ts'])));
  });

  it("the host's C includes nothing from outside the host", () => {
    const outside = projectFiles('host/*.c', 'host/*.h').flatMap((name) => {
      const included = readFileSync(join(ROOT, name), 'utf8').matchAll(/#include "(.+)"/g);
      const paths = [...included].map(([, path]) => resolve(ROOT, dirname(name), path));
      return paths.filter((path) => relative(HOST, path).startsWith('..'));
    });
    assert.deepEqual(outside, []);
  });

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

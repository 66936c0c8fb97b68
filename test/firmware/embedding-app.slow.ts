import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildAndAsk, buildFirstProgram, project } from './embedding-page.ts';

test('a CMake project follows its configuration to an application, and each change of that', async (t) => {
  await buildFirstProgram(t);
  const config = join(project, 'dot3.json');
  const plain = readFileSync(config, 'utf8');
  const scalars = [{ name: 'level', oid: 'enterprise.3.1', type: 'integer' }];
  writeFileSync(
    config,
    JSON.stringify({ ...JSON.parse(plain), app: 'a.ts', objects: { scalars } }),
  );
  for (const level of [1, 2]) {
    writeFileSync(join(project, 'a.ts'), `export const level: i32 = ${level};`);
    const manager = await buildAndAsk(t, 'cmake --build build -j4');
    assert.equal(await manager.get('1.3.6.1.4.1.32473.3.1.0'), `INTEGER: ${level}`);
  }
});

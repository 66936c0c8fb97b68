/** The programs of docs/embedding.md, pasted into an empty folder and built by its own commands. */
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { buildAndAsk, buildFirstProgram, project, snippetsIn } from './embedding-page.ts';

test('each program builds, boots and answers', async (t) => {
  const [, ...moreCmake] = snippetsIn('cmake');
  const [, , ownPorts, ...moreC] = snippetsIn('c');
  assert.deepEqual([moreCmake, moreC], [[], []], 'the page has a snippet that is not built here');
  const [script] = snippetsIn('sh');

  await buildFirstProgram(t);

  writeFileSync(join(project, 'main.c'), ownPorts);
  await buildAndAsk(t, script.trimEnd().split('\n').at(-1)!);
});

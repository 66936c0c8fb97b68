import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { GENERATED, ROOT } from '../../lib/paths.ts';
import { loadConfig, parseConfig } from '../../tools/config/index.ts';
import { userObjectsTable } from '../../tools/objects/model.ts';
import { writeOwnObjects } from '../../tools/generate/index.ts';
import { EVERY_TYPE } from '../objects/samples.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { outputOf, run } from '../support/process.ts';
import { AWKWARD, GREENHOUSE } from './samples.ts';

const STRICT = [
  '-std=c11',
  '-Wall',
  '-Wextra',
  '-Wpedantic',
  '-Wconversion',
  '-Wshadow',
  '-Werror',
];

/** Returns the path of the output. */
async function compile(config, args) {
  const folder = temporaryFolder();
  const [source] = writeOwnObjects(folder, config);
  const includes = [folder, GENERATED, join(ROOT, 'host', 'include')].map((path) => `-I${path}`);
  const output = join(folder, 'output');
  outputOf(await run('cc', [...STRICT, ...includes, source, ...args, '-o', output]));
  return output;
}

test('the generated C carries every type between the agent and typed callbacks', async () => {
  const config = loadConfig(GREENHOUSE);
  const sanitizers = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
  const program = await compile(config, [join(ROOT, 'test/config/greenhouse.c'), ...sanitizers]);
  const stdout = outputOf(await run(program, [], { ASAN_OPTIONS: 'detect_leaks=0' }));
  assert.equal(stdout, Buffer.from(userObjectsTable(config)).toString('hex'));
});

const SPARSE = {
  'hostile text': AWKWARD,
  'every type and kind of index': EVERY_TYPE,
  'only a notification': {
    objects: { notifications: [{ name: 'ping', oid: 'enterprise.3.0.1' }] },
  },
  'names like those of its helpers': {
    objects: { scalars: [{ name: 'putText', oid: 'enterprise.3.1', type: 'integer' }] },
  },
};

for (const [what, value] of Object.entries(SPARSE)) {
  test(`the C for ${what} compiles without a warning`, async () => {
    await compile(parseConfig(value), ['-c', '-O2']);
  });
}

/** No command writes over one of its inputs, or leaves half a file. */
import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { temporaryFolder } from '../support/net-snmp.ts';
import { DOT3, outputOf, run, runDot3 } from '../support/process.ts';
import { GREENHOUSE } from './samples.ts';

const CONFIG = fs.readFileSync(GREENHOUSE, 'utf8');

function folderWith(files: Record<string, string>): (name: string) => string {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(folder, name), text);
  return (name) => `${folder}/${name}`;
}

function contentsOf(folder: string) {
  const files = fs.readdirSync(folder).filter((name) => fs.statSync(join(folder, name)).isFile());
  return files.map((name) => [name, fs.readFileSync(join(folder, name), 'latin1')]);
}

async function refuses(folder: string, args: string[], message: RegExp, start = runDot3) {
  const before = contentsOf(folder);
  const { status, stderr } = await start(args);
  assert.match(stderr, message, args.join(' '));
  assert.deepEqual([status, contentsOf(folder)], [1, before]);
}

describe('an input', () => {
  const IS_INPUT = /^dot3: .* an input of this command/;

  test('of provision is safe under any name', async () => {
    const at = folderWith({ 'c.json': CONFIG, 'old.uf2': 'firmware' });
    fs.mkdirSync(at('sub'));
    fs.symlinkSync(at('c.json'), at('soft.uf2'));
    fs.linkSync(at('c.json'), at('hard.bin'));
    fs.symlinkSync(at(''), at('sub/up'));
    for (const out of ['c.json', 'sub/../c.json', 'soft.uf2', 'hard.bin', 'sub/up/c.json']) {
      await refuses(at(''), ['provision', '--config', at('c.json'), '--out', at(out)], IS_INPUT);
    }
    const again = ['provision', at('old.uf2'), '--config', at('c.json'), '--out', at('old.uf2')];
    await refuses(at(''), again, IS_INPUT);
  });

  test('of build is safe, be it a source, a header or the configuration', async () => {
    const sources = {
      'a.c': '#include "a.h"\n',
      'a.h': '#include "b.h"\n',
      'b.h': '#include "a.h"\n',
    };
    const at = folderWith({ 'c.json': CONFIG, ...sources });
    const inputs = ['--config', at('c.json'), '--source', at('a.c')];
    for (const [board, out] of [
      ['w5500-evb-pico', 'a.c'],
      ['w5500-evb-pico', 'b.h'],
      ['wt32-eth01', 'c.json'],
    ]) {
      await refuses(at(''), ['build', '--board', board, ...inputs, '--out', at(out)], IS_INPUT);
    }
  });

  test('in the folder that a command fills is safe, and nothing else is written', async () => {
    for (const [name, command] of [
      ['dot3_objects.h', ['generate', '--out']],
      ['MAU-DRAFT-MIB', ['mibs', '--out']],
      ['dot3-zabbix.yaml', ['monitoring', '--force', '--out']],
      ['engine-id', ['sim', '--port', '0', '--state']],
      ['lock', ['sim', '--port', '0', '--state']],
    ] as const) {
      const at = folderWith({ [name]: CONFIG });
      await refuses(at(''), [...command, at(''), '--config', at(name)], IS_INPUT);
    }
  });
});

describe('an output', () => {
  const provision = (out: string) => ['provision', '--config', GREENHOUSE, '--out', out];

  test('that cannot be finished leaves the old one, and no other file', async () => {
    /** The limit is in blocks of 512 bytes. tsx would keep its own cut files. */
    const withLimit = (blocks: number) => (args: readonly string[]) =>
      run('sh', ['-c', `trap '' XFSZ; ulimit -f ${blocks}; exec "$@"`, 'sh', ...DOT3, ...args], {
        ...process.env,
        TSX_DISABLE_CACHE: '1',
      });
    const at = folderWith({ 'old.uf2': 'the old image', 'dot3_objects.c': 'the old source' });
    for (const [blocks, args] of [
      [4, provision(at('old.uf2'))],
      [4, provision(at('new.bin'))],
      [4, ['generate', '--config', GREENHOUSE, '--out', at('')]],
      [20, ['mibs', '--out', at('')]],
      [8, ['monitoring', '--out', at('')]],
      [0, ['init', at('new.json')]],
    ] as const) {
      await refuses(at(''), [...args], /^dot3: cannot write .*larger than/, withLimit(blocks));
    }
  });

  test('in a folder that is missing, or is a file, is refused in words', async () => {
    const at = folderWith({ file: '' });
    const build = ['build', '--board', 'w5500-evb-pico', '--config', GREENHOUSE, '--out'];
    for (const args of [
      provision(at('no/a.uf2')),
      [...build, at('no/a.uf2')],
      ['init', at('no/a')],
    ]) {
      await refuses(at(''), args, /the folder \S+\/no does not exist\n$/);
    }
    await refuses(at(''), provision(at('file/a.uf2')), /is a file, not a folder/);
    await refuses(at(''), provision(at('')), /names a folder, not a file/);
  });

  test('goes through a link, and is private even where the old file was not', async () => {
    const at = folderWith({ 'old.uf2': 'the old image' });
    fs.symlinkSync('old.uf2', at('link.uf2'));
    outputOf(await runDot3(provision(at('link.uf2'))));
    assert.ok(fs.lstatSync(at('link.uf2')).isSymbolicLink());
    assert.match(fs.readFileSync(at('old.uf2'), 'latin1'), /^UF2\n/);
    assert.equal(fs.statSync(at('old.uf2')).mode & 0o777, 0o600);
  });

  test('may be a pipe', async () => {
    const at = folderWith({});
    outputOf(await run('mkfifo', [at('pipe')]));
    const [read, written] = await Promise.all([
      run('cat', [at('pipe')]),
      runDot3(provision(at('pipe'))),
    ]);
    assert.deepEqual([written.status, read.stdout.slice(0, 3)], [0, 'UF2']);
    assert.ok(fs.statSync(at('pipe')).isFIFO());
  });
});

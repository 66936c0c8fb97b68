/** `dot3 sim`, as a user runs it. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, it, type TestContext } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { Command } from 'commander';
import { ROOT } from '../../lib/paths.ts';
import { startBoard, UserError } from '../../tools/api.ts';
import { register } from '../../tools/cli/sim.ts';
import { decodeMessage } from '../../tools/codec/index.ts';
import * as netSnmp from '../support/net-snmp.ts';
import { outputOf, run, runDot3, spawnDot3, startProcess } from '../support/process.ts';

const { Manager, temporaryFolder, v2c, v3 } = netSnmp;
const SYS_NAME = '1.3.6.1.2.1.1.5.0';
const OPER_STATUS = '1.3.6.1.2.1.2.2.1.8';
const QUICK = ['--board', 'reference', '--engine', 'v8'];

async function sim(t: TestContext, args: string[], env = {}) {
  const child = spawnDot3(['sim', '--port', '0', ...args], env);
  const watched = startProcess(child);
  t.after(() => watched.stop());
  const banner = await watched.waitForLine(/listening on udp:\/\/127\.0\.0\.1:\d+/);
  await watched.waitForLine(/Ctrl-C/);
  async function type(line: string) {
    const from = watched.lines.length;
    watched.type(line);
    return watched.waitForLine(/^(ok|error: .*)$/, from);
  }
  return { child, lines: watched.lines, type, port: Number(/:(\d+)/.exec(banner)![1]) };
}

async function refusal(args: string[], env = {}) {
  const { status, stdout, stderr } = await runDot3(['sim', '--port', '0', ...args], env);
  assert.deepEqual([status, stdout], [1, ''], stderr);
  assert.match(stderr, /^dot3: .*\n$/);
  return stderr;
}

describe('dot3 sim', { concurrency: 2 }, () => {
  it('prints the ports and a command that works, and takes commands', async (t) => {
    const { lines, type, port } = await sim(t, [], { NO_COLOR: '1' });
    assert.equal(lines.filter((line) => /^ {2}port \d .*Mb\/s/.test(line)).length, 5);
    const [, ...words] = lines
      .find((line) => line.includes('snmpwalk'))!
      .trim()
      .split(' ');
    assert.ok(words.includes(`127.0.0.1:${port}`));
    assert.equal(await type('unplug 4'), 'ok');
    const { stdout, stderr } = await netSnmp.netSnmp('snmpwalk', words);
    assert.equal(stderr, '');
    assert.match(stdout, /dot3StatsDuplexStatus\.1 = INTEGER: fullDuplex\(3\)/);
    assert.match(stdout, /dot3StatsDuplexStatus\.4 = INTEGER: unknown\(1\)/);

    assert.match(await type('unplug 6'), /^error: .*ports 1 to 5/);
    assert.match(await type('set lamp 1'), /^error: .*declares no objects/);
    assert.equal(await type('help'), 'ok');
    assert.ok(lines.includes('  board N COMMAND'));
    await assert.rejects(new Manager(port).set(SYS_NAME, 's', 'x'), /noAccess/);
  });

  it('takes its communities and traps from flags, and outlives its input', async (t) => {
    const receiver = await netSnmp.startSnmptrapd();
    t.after(() => receiver.stop());
    const flags = [
      '--community',
      'look',
      '--write-community',
      'touch',
      '--trap',
      `localhost:${receiver.port}`,
    ];
    const { child, port } = await sim(t, [
      '--board',
      'w5500-evb-pico',
      '--engine',
      'aot',
      ...flags,
    ]);
    child.stdin.end('unplug 1');
    const linkDown = await receiver.waitFor(({ varbinds }) => varbinds.has(`${OPER_STATUS}.1`));
    assert.equal(linkDown.security, 'TRAP2, SNMP v2c, community look');
    await new Manager(port, v2c('touch')).set(SYS_NAME, 's', 'touched');
    assert.equal(await new Manager(port, v2c('look')).get(SYS_NAME), 'STRING: "touched"');
  });

  it("serves a configuration's users without printing its secrets", async (t) => {
    const user = {
      name: 'ops',
      auth: 'sha512',
      authPassphrase: 'secret one',
      priv: 'aes128',
      privPassphrase: 'secret two',
    } as const;
    const config = join(temporaryFolder(), 'dot3.json');
    fs.writeFileSync(
      config,
      JSON.stringify({
        system: { name: 'configured' },
        communities: [{ name: 'secret' }],
        users: [user],
      }),
    );
    const { lines, port } = await sim(t, ['--board', 'reference', '--config', config]);
    assert.equal(await new Manager(port, v3(user)).get(SYS_NAME), 'STRING: "configured"');
    assert.doesNotMatch(lines.join('\n'), /secret/);
  });

  it('runs a fleet, with commands for one board or all, and a state folder for each', async (t) => {
    const state = temporaryFolder();
    const { type, port } = await sim(t, [...QUICK, '--count', '3', '--state', state]);
    const read = (oid: string) =>
      Promise.all([0, 1, 2].map((at) => new Manager(port + at).get(oid)));
    assert.deepEqual(
      await read(SYS_NAME),
      [1, 2, 3].map((number) => `STRING: "dot3-reference-${number}"`),
    );
    assert.equal(await type('unplug 1'), 'ok');
    assert.equal(await type('board 2 plug 1'), 'ok');
    assert.deepEqual(await read(`${OPER_STATUS}.1`), ['INTEGER: 2', 'INTEGER: 1', 'INTEGER: 2']);
    assert.match(await type('board 4 plug 1'), /from 1 to 3/);
    assert.match(await type('board 1'), /usage: board N COMMAND/);
    assert.deepEqual(fs.readdirSync(state).sort(), ['1', '2', '3']);
  });

  it('takes the state folder of a simulator that was killed and never reaped', async (t) => {
    const state = temporaryFolder();
    const args = [...QUICK, '--state', state];
    const command = [
      process.execPath,
      '--import',
      'tsx',
      'tools/cli/main.ts',
      'sim',
      '--port',
      '0',
    ];
    // Like the first process of many a container, sleep never waits for its children.
    const script = '"$@" & exec sleep 600';
    const parent = startProcess(
      spawn('sh', ['-c', script, 'sh', ...command, ...args], { cwd: ROOT }),
    );
    t.after(() => parent.stop());
    await parent.waitForLine(/listening on/);
    const pid = Number.parseInt(fs.readFileSync(join(state, 'lock'), 'utf8'), 10);
    process.kill(pid, 'SIGKILL');
    while (!/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'))) await setTimeout(10);

    const { child } = await sim(t, args);
    assert.match(fs.readFileSync(join(state, 'lock'), 'utf8'), new RegExp(`^${child.pid} `));
  });

  it('keeps its state folder to itself, frees it on a signal, and recovers from being killed', async (t) => {
    const state = temporaryFolder();
    const args = [...QUICK, '--state', state];
    const killed = await sim(t, args);
    assert.match(
      await refusal(args),
      new RegExp(`in use by another simulator \\(process ${killed.child.pid}`),
    );
    killed.child.kill('SIGKILL');
    await once(killed.child, 'exit');

    const { child, port } = await sim(t, args);
    assert.equal(await new Manager(port).get('1.3.6.1.6.3.10.2.1.2.0'), 'INTEGER: 2');
    child.kill('SIGINT');
    assert.deepEqual(await once(child, 'exit'), [0, null]);
    assert.ok(!fs.existsSync(join(state, 'lock')));
  });

  it('ends, and frees its state folder, when the npm that started it is told to end', async (t) => {
    const state = temporaryFolder();
    const npm = spawn('npm', ['start', '--', ...QUICK, '--port', '0', '--state', state], {
      cwd: ROOT,
    });
    await startProcess(npm).waitForLine(/listening on udp:/);
    const lock = join(state, 'lock');
    const pid = Number.parseInt(fs.readFileSync(lock, 'utf8'));
    t.after(() => fs.existsSync(lock) && process.kill(pid));
    npm.kill('SIGTERM');
    for (let tries = 0; tries < 100 && fs.existsSync(lock); tries++) await setTimeout(100);
    assert.ok(!fs.existsSync(lock));
  });

  it('answers, and sends its traps, over IPv6', async (t) => {
    const receiver = createSocket('udp6');
    t.after(() => receiver.close());
    await once(receiver.bind(0, '::1'), 'listening');
    const trap = once(receiver, 'message');
    const started = startProcess(
      spawnDot3([
        'sim',
        ...QUICK,
        '--port',
        '0',
        '--address',
        '::1',
        '--trap',
        `[::1]:${receiver.address().port}`,
      ]),
    );
    t.after(started.stop);
    const [address] = /\[::1\]:\d+/.exec(
      await started.waitForLine(/listening on udp:\/\/\[::1\]/),
    )!;
    assert.match(
      outputOf(await run('snmpget', ['-v2c', '-cpublic', `udp6:${address}`, '1.3.6.1.2.1.1.1.0'])),
      /dot3/,
    );
    assert.match(outputOf(await runDot3(['status', address, '--brief', '--sample', '0'])), /^OK/);
    assert.equal(decodeMessage((await trap)[0]).pdu.type, 'trap');
  });

  it('says in one line what is wrong with a flag', async (t) => {
    const other = await startBoard({ board: 'reference', engine: 'v8' });
    t.after(() => other.stop());
    assert.match(await refusal(['--port', `${other.port}`]), /in use: .*another --port/);

    const mistakes: [string[], RegExp][] = [
      [['--board', 'lap'], /unknown board "lap"; did you mean "lab"/],
      [['--engine', 'java'], /use one of wasm3, v8, aot/],
      [['--count', '0'], /count must be a whole number from 1/],
      [['--port', '65535', '--count', '2'], /port must be a whole number from 0 to 65534/],
      [['--address', '2001:db8:::1'], /must be an IP address/],
      [['--trap', '127.0.0.1:x'], /port of --trap/],
      [['--community', ''], /community must be 1 to 32 bytes/],
      [['--config', join(ROOT, 'missing.json')], /missing\.json/],
    ];
    for (const [args, message] of mistakes) {
      const program = new Command();
      register(program);
      await assert.rejects(
        program.parseAsync(['sim', '--port', '0', ...args], { from: 'user' }),
        (error) =>
          error instanceof UserError && message.test(error.message) && !/\n/.test(error.message),
      );
    }
  });

  it('without a compiler or wabt says what to do, and still runs the reference board on V8', async (t) => {
    const bare = { DOT3_CACHE: temporaryFolder(), PATH: temporaryFolder() };
    assert.match(await refusal([], bare), /needs a C compiler.*--board reference --engine v8/);
    assert.match(
      await refusal(['--engine', 'aot'], { WASM2C: join(bare.PATH, 'wasm2c') }),
      /install wabt/,
    );
    const { port } = await sim(t, QUICK, bare);
    assert.equal(await new Manager(port).get(`${OPER_STATUS}.1`), 'INTEGER: 1');
  });

  it('builds each addon once when two start together, in a folder with an awkward name', async (t) => {
    const env = { DOT3_CACHE: join(temporaryFolder(), "it's a cache") };
    const both = await Promise.all([sim(t, [], env), sim(t, [], env)]);
    const later = await sim(t, [], env);
    const builds = [...both, later].flatMap(({ lines }) =>
      lines.filter((line) => /compiling/.test(line)),
    );
    const folders = fs
      .readdirSync(join(env.DOT3_CACHE, 'work'))
      .filter((name) => name.startsWith('addon-'));
    assert.deepEqual([builds.length, new Set(builds).size], [folders.length, folders.length]);
    for (const folder of folders) {
      const log = fs.readFileSync(join(env.DOT3_CACHE, 'work', folder, 'build.log'), 'utf8');
      assert.doesNotMatch(log, /warning:/);
    }
  });
});

/** Builds board.c with the Pico firmware's settings for lwIP. */
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { contentsDigest, workFolder } from '../../lib/cache.ts';
import { withLock } from '../../lib/lock.ts';
import { CORE_WASM, GENERATED, ROOT } from '../../lib/paths.ts';
import { appFiles, HOST, hostFiles } from '../../sim/addon/addon.ts';
import { lwipSources } from '../../tools/sources/index.ts';
import { compileAll, engineUnit, filesIn, link, unit } from '../host/c-program.ts';

const HERE = import.meta.dirname;
const FIRMWARE = join(ROOT, 'boards', 'rp2040', 'firmware');

async function compile(lwip: string) {
  const folders = [join(lwip, 'include'), HERE, FIRMWARE];
  // lwIP keeps its structs at multiples of four, which is enough for the boards.
  const flags = [
    ...folders.map((folder) => `-isystem${folder}`),
    ...[`-I${join(HOST, 'lwip')}`, '-DDOT3_MDNS=1', '-DLWIP_MDNS_RESPONDER=1'],
    '-fno-sanitize=alignment',
  ];
  const sourcesIn = (...paths: string[]) => paths.flatMap((path) => filesIn(path, /\.c$/));
  const foreign = (source: string, ...more: string[]) => ({
    source,
    flags: [...unit(source, ...flags).flags, '-w', '-fno-sanitize=undefined', ...more],
  });
  const cmake = readFileSync(join(HOST, 'lwip', 'mdns.cmake'), 'utf8');
  const replacements = cmake.match(/\w+=dot3_\w+/g)!.map((definition) => `-D${definition}`);
  const stack = [
    ...sourcesIn(...['core', 'core/ipv4', 'core/ipv6'].map((folder) => join(lwip, folder))),
    join(lwip, 'netif', 'ethernet.c'),
  ];
  // The core's idle ticks take most of the time, and other tests run it under the sanitizers.
  const fast = ['-fno-sanitize=all', '-g0'];
  const units = [
    engineUnit('aot', CORE_WASM, ...fast),
    ...[...hostFiles(), ...appFiles()].map((path) => unit(path, ...fast)),
    unit(join(ROOT, 'test', 'host', 'fake_board.c'), ...fast),
    ...sourcesIn(HERE, join(HOST, 'lwip')).map((source) => unit(source, ...flags)),
    ...stack.map((source) => foreign(source)),
    ...sourcesIn(join(lwip, 'apps', 'mdns')).map((source) => foreign(source, ...replacements)),
  ];
  return link('lan-board', await compileAll(units));
}

/** Several test files want it at once, and even finding that it is up to date takes seconds. */
export async function buildNativeBoard(): Promise<string> {
  const lwip = join(await lwipSources(), 'src');
  const folder = workFolder('lan-board', lwip);
  const own = [join(HERE, 'arch'), join(HERE, 'board.c'), join(HERE, 'build.ts')];
  const fakes = filesIn(join(ROOT, 'test', 'host'), /^(fake_board|check)\./);
  const inputs = contentsDigest([
    HOST,
    FIRMWARE,
    GENERATED,
    join(ROOT, 'codegen'),
    ...own,
    ...fakes,
  ]);
  const [program, stamp] = [join(folder, 'board'), join(folder, 'inputs')];
  return withLock(folder, async () => {
    if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== inputs) {
      copyFileSync(await compile(lwip), program);
      writeFileSync(stamp, inputs);
    }
    return program;
  });
}

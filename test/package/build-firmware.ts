/** From `dot3 init` to a reply from an emulated board, in a project that installed the package. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'node:test';
import type { FirmwareEngine, PicoBoard } from '../../tools/firmware/boards.ts';
import { lwipSources, mbedtlsSources } from '../../tools/sources/index.ts';
import { Manager, v2c } from '../support/net-snmp.ts';
import { dot3In, noCompiler, serve, succeed } from './support.ts';

export const DUPLEX = '1.3.6.1.2.1.10.7.2.1.19.1';
export const FULL_DUPLEX = 'INTEGER: 3';

export async function assertBuildsFirmware(
  t: TestContext,
  project: string,
  name: PicoBoard,
  engine: FirmwareEngine,
): Promise<void> {
  const sources = {
    PICO_LWIP_PATH: await lwipSources(),
    PICO_MBEDTLS_PATH: await mbedtlsSources(),
  };
  const board = ['--board', name];
  const files = ['--config', 'dot3.json', '--out', 'dot3.uf2'];
  const build = ['build', ...board, '--engine', engine, ...files];
  await succeed(project, [dot3In(project), 'init']);
  await succeed(project, [dot3In(project), ...build], { ...noCompiler, ...sources });
  const { communities } = JSON.parse(readFileSync(join(project, 'dot3.json'), 'utf8'));
  const port = await serve(t, project, ['emulate', ...board, 'dot3.uf2']);
  assert.equal(await new Manager(port, v2c(communities[0].name)).get(DUPLEX), FULL_DUPLEX);
}

/** The file that tells a CMake project where dot3 and its third-party sources are. */
import { join, sep } from 'node:path';
import { GENERATED, ROOT } from '../../lib/paths.ts';
import { UserError } from '../../lib/user-error.ts';
import { lwipSources, mbedtlsSources, picoSdkSources } from '../sources/index.ts';
import type { FirmwareEngine } from './boards.ts';

/** CMake splits values at semicolons, however they are quoted. */
export function cmakePath(path: string): string {
  if (/[;"$\n]/.test(path)) throw new UserError(`CMake cannot use a path with ; " or $: ${path}`);
  return path.split(sep).join('/');
}

function assignment(name: string, ...paths: string[]): string {
  return `set(${name} ${paths.map((path) => `"${cmakePath(path)}"`).join(' ')})`;
}

/** What the project has chosen for itself stays. */
function fallback(name: string, path: string): string {
  return `if(NOT ${name})\n    ${assignment(name, path)}\nendif()`;
}

/** Fetches the third-party sources, and returns the file's text. */
export async function cmakeImport(engine: FirmwareEngine): Promise<string> {
  const lines = [
    '# Written by `dot3 cmake`, for this machine. Include it before project().',
    assignment('DOT3_ENGINE', engine),
    assignment('DOT3_ROOT', ROOT),
    assignment('DOT3_COMMAND', process.execPath, join(ROOT, 'bin', 'dot3.js')),
    assignment('DOT3_GENERATED', GENERATED),
    fallback('PICO_SDK_PATH', picoSdkSources()),
    fallback('PICO_LWIP_PATH', await lwipSources()),
    fallback('PICO_MBEDTLS_PATH', await mbedtlsSources()),
    'include("${PICO_SDK_PATH}/pico_sdk_init.cmake")',
    'include("${DOT3_ROOT}/boards/rp2040/cmake/dot3.cmake")',
  ];
  return `${lines.join('\n')}\n`;
}

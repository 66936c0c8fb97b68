/** The licences of the third-party code that is linked into a Pico board's firmware. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { wasm3Sources } from '../../lib/paths.ts';
import { UserError } from '../../lib/user-error.ts';
import { lwipSources, mbedtlsSources, picoSdkSources } from '../sources/index.ts';

const HEADING = `dot3's firmware is under dot3's own licence, and holds the third-party code below.
It also holds parts of GCC's runtime library, whose exception to the GPL asks for no notice.`;

/** The SDK's printf has a licence of its own, at the top of its source. */
function printfNotice(): string {
  const source = readFileSync(
    join(picoSdkSources(), 'src', 'rp2_common', 'pico_printf', 'printf.c'),
    'utf8',
  );
  return source.slice(0, source.indexOf('#include'));
}

function licence(title: string, ...candidates: string[]): [string, string] {
  const path = candidates.find((candidate) => existsSync(candidate));
  if (!path) throw new UserError(`the licence of ${title} was not found, to go with it`);
  return [title, readFileSync(path, 'utf8')];
}

export async function thirdPartyNotices(compiler: string): Promise<string> {
  const prefix = dirname(dirname(compiler));
  const parts = [
    licence('the Pico SDK', join(picoSdkSources(), 'LICENSE.TXT')),
    ["the Pico SDK's printf", printfNotice()],
    licence('lwIP', join(await lwipSources(), 'COPYING')),
    licence('Mbed TLS', join(await mbedtlsSources(), 'LICENSE')),
    licence('wasm3', join(wasm3Sources(), 'LICENSE'), join(wasm3Sources(), '..', 'LICENSE')),
    licence(
      "AssemblyScript's library",
      join(
        dirname(createRequire(import.meta.url).resolve('assemblyscript/package.json')),
        'LICENSE',
      ),
    ),
    // Where Debian has it, and where Arm's own toolchain does.
    licence(
      'newlib',
      join(prefix, 'share', 'doc', 'libnewlib-dev', 'copyright'),
      join(prefix, 'license.txt'),
    ),
  ];
  return [HEADING, ...parts.map(([title, text]) => `==== ${title} ====\n\n${text}`)].join('\n\n');
}

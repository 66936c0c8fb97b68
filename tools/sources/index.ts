/** Finds the third-party C sources that firmware is built from. None of them is in this project. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { UserError } from '../../lib/user-error.ts';
import { debianSource } from './debian.ts';

interface Library {
  readonly title: string;
  readonly variable: string;
  /** A file that every supported version has. */
  readonly landmark: string;
}

const PICO_SDK = {
  title: 'the Pico SDK',
  variable: 'PICO_SDK_PATH',
  landmark: 'pico_sdk_init.cmake',
};
const LWIP = { title: 'lwIP', variable: 'PICO_LWIP_PATH', landmark: 'src/Filelists.cmake' };
const MBEDTLS = { title: 'Mbed TLS', variable: 'PICO_MBEDTLS_PATH', landmark: 'library/aes.c' };

function fromEnvironment({ title, variable, landmark }: Library): string | undefined {
  const folder = process.env[variable];
  if (!folder) return undefined;
  if (existsSync(join(folder, landmark))) return resolve(folder);
  throw new UserError(`${variable} is ${folder}, which is not ${title}: it has no ${landmark}`);
}

/** `PICO_SDK_PATH`, or the npm package. */
export function picoSdkSources(): string {
  const manifest = '@xpack-3rd-party/raspberrypi-pico-sdk/package.json';
  return fromEnvironment(PICO_SDK) ?? dirname(createRequire(import.meta.url).resolve(manifest));
}

/** The library's own variable wins, then a full SDK's submodule, then Debian. */
async function librarySources(name: string, library: Library): Promise<string> {
  const chosen = fromEnvironment(library);
  if (chosen) return chosen;
  const submodule = join(picoSdkSources(), 'lib', name);
  if (existsSync(join(submodule, library.landmark))) return submodule;
  try {
    return await debianSource(name);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(
      `cannot fetch ${library.title} from Debian's source packages: ${error.message}\n` +
        `Set ${library.variable} to a copy of it, or PICO_SDK_PATH to an SDK with its submodules.`,
    );
  }
}

/** The root of lwIP 2.1 or 2.2, which holds `src/`. */
export function lwipSources(): Promise<string> {
  return librarySources('lwip', LWIP);
}

/** The root of Mbed TLS 2.28 or 3.6, which holds `include/` and `library/`. */
export function mbedtlsSources(): Promise<string> {
  return librarySources('mbedtls', MBEDTLS);
}

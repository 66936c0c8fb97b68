/** Finds the third-party C sources that firmware is built from. None of them is in this project. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { UserError } from '../../lib/user-error.ts';
import { debianSource, debianVersion } from './debian.ts';
import { machineRelease } from './releases.ts';

interface Library {
  readonly title: string;
  readonly variable: string;
  /** A file that every supported version has. */
  readonly landmark: string;
  /** Where one of the library's versions or another has the three parts of its number. */
  readonly versionFiles: readonly string[];
  readonly versionPart: RegExp;
}

export type PerLibrary = Readonly<Record<'picoSdk' | 'lwip' | 'mbedtls', string>>;

const PICO_SDK: Library = {
  title: 'the Pico SDK',
  variable: 'PICO_SDK_PATH',
  landmark: 'pico_sdk_init.cmake',
  versionFiles: ['pico_sdk_version.cmake'],
  versionPart: /^\s*set\(PICO_SDK_VERSION_(?:MAJOR|MINOR|REVISION) (\d+)/gm,
};
const LWIP: Library = {
  title: 'lwIP',
  variable: 'PICO_LWIP_PATH',
  landmark: 'src/Filelists.cmake',
  versionFiles: ['src/include/lwip/init.h'],
  versionPart: /^#define LWIP_VERSION_(?:MAJOR|MINOR|REVISION) +(\d+)/gm,
};
const MBEDTLS: Library = {
  title: 'Mbed TLS',
  variable: 'PICO_MBEDTLS_PATH',
  landmark: 'library/aes.c',
  versionFiles: ['include/mbedtls/build_info.h', 'include/mbedtls/version.h'],
  versionPart: /^#define MBEDTLS_VERSION_(?:MAJOR|MINOR|PATCH) +(\d+)/gm,
};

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

/** The library's own variable wins, then a full SDK's submodule, then a source package. */
async function librarySources(name: string, library: Library): Promise<string> {
  const chosen = fromEnvironment(library);
  if (chosen) return chosen;
  const submodule = join(picoSdkSources(), 'lib', name);
  if (existsSync(join(submodule, library.landmark))) return submodule;
  const release = machineRelease();
  try {
    return await debianSource(name, release);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(
      `cannot fetch ${library.title} from ${release.title}: ${error.message}\n` +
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

function ownVersion({ title, versionFiles, versionPart }: Library, folder: string): string {
  const file = versionFiles.map((name) => join(folder, name)).find((path) => existsSync(path));
  const parts = file ? [...readFileSync(file, 'utf8').matchAll(versionPart)] : [];
  if (parts.length === 0)
    throw new UserError(`${folder} does not say which version of ${title} it is`);
  return parts.map(([, number]) => number).join('.');
}

/**
 * The versions in these folders, or else in those that a build takes. A source package gives
 * Debian's version, which also tells its patches apart.
 */
export async function libraryVersions(folders: Partial<PerLibrary> = {}): Promise<PerLibrary> {
  const version = (library: Library, folder: string): string =>
    debianVersion(folder) ?? ownVersion(library, folder);
  return {
    picoSdk: version(PICO_SDK, folders.picoSdk ?? picoSdkSources()),
    lwip: version(LWIP, folders.lwip ?? (await lwipSources())),
    mbedtls: version(MBEDTLS, folders.mbedtls ?? (await mbedtlsSources())),
  };
}

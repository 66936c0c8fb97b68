/** The programs that a Pico board's build needs. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { UserError } from '../../lib/user-error.ts';

const COMPILER = 'arm-none-eabi-gcc';
/** Debian packages the C library apart from the compiler. */
const C_LIBRARY_PACKAGE = 'libnewlib-arm-none-eabi';

export function programFile(name: string): string {
  return process.platform === 'win32' ? `${name}.exe` : name;
}

function findProgram(name: string, firstFolders: string[] = []): string | undefined {
  const folders = [...firstFolders, ...(process.env.PATH ?? '').split(delimiter)];
  return folders.map((folder) => join(folder, programFile(name))).find((path) => existsSync(path));
}

function hasCLibrary(compiler: string): boolean {
  return isAbsolute(execFileSync(compiler, ['-print-file-name=libc.a'], { encoding: 'utf8' }));
}

export interface Toolchain {
  readonly compiler: string;
  readonly generator: 'Ninja' | 'Unix Makefiles';
}

function remedy(debianPackages: readonly string[]): string {
  const others: Partial<Record<NodeJS.Platform, string>> = {
    darwin: 'With Homebrew: brew install cmake ninja python gcc-arm-embedded',
    win32: "Install Arm's GNU toolchain, CMake, Ninja and Python, and put them on the PATH",
  };
  return (
    others[process.platform] ??
    `On Debian or Ubuntu: sudo apt-get install ${debianPackages.join(' ')}`
  );
}

/** Throws a UserError that says what to install. */
export function findToolchain(): Toolchain {
  const chosen = process.env.PICO_TOOLCHAIN_PATH;
  const compiler = findProgram(COMPILER, chosen ? [join(chosen, 'bin'), chosen] : []);
  const hasNinja = findProgram('ninja') !== undefined;
  const missing = [
    ...(compiler ? [] : ['gcc-arm-none-eabi']),
    ...(compiler && hasCLibrary(compiler) ? [] : [C_LIBRARY_PACKAGE]),
    ...(findProgram('cmake') ? [] : ['cmake']),
    ...(hasNinja || findProgram('make') ? [] : ['ninja-build']),
    ...(findProgram('python3') || findProgram('python') ? [] : ['python3']),
  ];
  if (!compiler || missing.length > 0) {
    const what = compiler ? 'more tools' : `the cross compiler ${COMPILER}`;
    throw new UserError(`a Pico board's firmware needs ${what}. ${remedy(missing)}`);
  }
  return { compiler, generator: hasNinja ? 'Ninja' : 'Unix Makefiles' };
}

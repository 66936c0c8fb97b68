/** Finds and runs the user's own ESP-IDF. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { UserError } from '../../lib/user-error.ts';
import type { Progress } from './progress.ts';

const LEAST = { major: 5, minor: 3 } as const;
const REPORTED_LINES = 40;
/** The bootloader's own build prints steps too, so only the largest total is followed. */
const NINJA_STEP = /^\[(\d+)\/(\d+)\]/;

/** On Windows idf.py.exe is a launcher, which answers with a version of its own. */
const VERSION = /ESP-IDF v(\d+)\.(\d+)/;

const HOW_TO_GET_IT = `Install ESP-IDF 5.3 to 6.0, and activate it in this shell:
  git clone -b release/v5.5 --recursive https://github.com/espressif/esp-idf.git
  esp-idf/install.sh esp32
  . esp-idf/export.sh
Other systems: https://docs.espressif.com/projects/esp-idf/en/v5.5/esp32/get-started/`;

export interface Idf {
  readonly program: string;
  readonly firstArguments: readonly string[];
  readonly version: string;
}

/** The project has no managed components, and its folder may be read-only. */
function idfEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, IDF_COMPONENT_MANAGER: '0' };
}

/** Some installations make idf.py a shell alias, which only their variables lead to. */
function candidates(): Omit<Idf, 'version'>[] {
  const { IDF_PATH: root, IDF_PYTHON_ENV_PATH: environment } = process.env;
  const onPath = { program: 'idf.py', firstArguments: [] };
  if (!root || !environment) return [onPath];
  const python = process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python';
  const script = join(root, 'tools', 'idf.py');
  const aliased = { program: join(environment, python), firstArguments: [script] };
  return existsSync(script) ? [onPath, aliased] : [onPath];
}

function checkVersion(version: string): void {
  const [, major, minor] = (VERSION.exec(version) ?? []).map(Number);
  if (major === undefined || minor === undefined) return; // the component checks again
  if (major > LEAST.major || (major === LEAST.major && minor >= LEAST.minor)) return;
  throw new UserError(`ESP-IDF ${major}.${minor} is too old. ${HOW_TO_GET_IT}`);
}

export function findIdf(): Idf {
  for (const { program, firstArguments } of candidates()) {
    const run = spawnSync(program, [...firstArguments, '--version'], {
      encoding: 'utf8',
      env: idfEnvironment(),
    });
    if (run.error) continue;
    if (run.status !== 0) {
      const reason = (run.stderr || run.stdout).trim();
      throw new UserError(`idf.py does not run; activate ESP-IDF with its export.sh:\n${reason}`);
    }
    checkVersion(run.stdout);
    return { program, firstArguments, version: run.stdout.trim() };
  }
  throw new UserError(`ESP32 firmware needs ESP-IDF, but idf.py was not found. ${HOW_TO_GET_IT}`);
}

export async function runIdf(idf: Idf, args: string[], progress?: Progress): Promise<void> {
  const child = spawn(idf.program, [...idf.firstArguments, ...args], {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: idfEnvironment(),
  });
  const messages: string[] = [];
  let mostSteps = 1;
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on('line', (line) => {
      const [, done, steps] = (NINJA_STEP.exec(line) ?? []).map(Number);
      if (done === undefined || steps === undefined) return void messages.push(line);
      mostSteps = Math.max(mostSteps, steps);
      if (steps === mostSteps) progress?.(done / steps);
    });
  }
  const [status] = await once(child, 'close');
  if (status === 0) return;
  throw new UserError(`the firmware did not build:\n${messages.slice(-REPORTED_LINES).join('\n')}`);
}

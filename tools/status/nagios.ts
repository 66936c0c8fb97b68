/** The states and exit codes of a Nagios plug-in, which `status` and `cable-test` share. */
import type { Command } from 'commander';
import { UserError } from '../../lib/user-error.ts';

export const EXIT_CODES = { ok: 0, warning: 1, critical: 2, unknown: 3 } as const;
export type State = keyof typeof EXIT_CODES;

const WORST_FIRST: readonly State[] = ['critical', 'warning', 'unknown'];

export function worst(states: readonly State[]): State {
  return WORST_FIRST.find((state) => states.includes(state)) ?? 'ok';
}

/** Nagios would take what follows a bar in a device's text for performance data. */
export function withoutBars(text: string): string {
  return text.replaceAll('|', '¦');
}

/** On standard output, since that is all that Nagios shows. */
export function printUnknown(error: UserError, json: boolean | undefined): void {
  const report = { status: 'unknown', error: error.message };
  console.log(json ? JSON.stringify(report) : withoutBars(`UNKNOWN: ${error.message}`));
}

/** Commander's exit code for a usage error is 1, which here would mean a warning. */
export function usageErrorsAreUnknown(command: Command): Command {
  return command.exitOverride(({ exitCode }) => process.exit(exitCode && EXIT_CODES.unknown));
}

export async function runCheck(
  json: boolean | undefined,
  check: () => Promise<State>,
): Promise<void> {
  process.exitCode = EXIT_CODES.unknown;
  // As under `| head`: nobody reads on.
  process.stdout.on('error', () => process.exit());
  try {
    process.exitCode = EXIT_CODES[await check()];
  } catch (error) {
    if (error instanceof UserError) printUnknown(error, json);
    else console.error(error);
  }
}

/** Cycle counts are the same on every run, so a recorded set shows any change that costs speed. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../host/paths.ts';
import { ENGINES, type Figures, type Results } from './measure.ts';

const PATH = join(ROOT, 'tools', 'bench', 'baseline.json');
const ALLOWED_GROWTH = 0.05;

/** By compiler. */
function readBaselines(): Record<string, Figures> {
  return existsSync(PATH) ? JSON.parse(readFileSync(PATH, 'utf8')) : {};
}

export function baselineFor(compiler: string): Figures | undefined {
  return readBaselines()[compiler];
}

export function recordBaseline({ compiler, cycles }: Results): void {
  writeFileSync(PATH, `${JSON.stringify({ ...readBaselines(), [compiler]: cycles }, null, 2)}\n`);
}

/** A line for each of dot3's counts that has grown too much, or that the baseline lacks. */
export function regressions(cycles: Figures, baseline: Figures): string[] {
  return Object.entries(cycles).flatMap(([workload, counts]) =>
    ENGINES.flatMap((engine) => {
      const now = counts[engine] ?? 0;
      const before = baseline[workload]?.[engine];
      if (before === undefined) return `${workload} on ${engine} has no baseline`;
      if (now <= before * (1 + ALLOWED_GROWTH)) return [];
      return `${workload} on ${engine} takes ${now} cycles; its baseline is ${before}`;
    }),
  );
}

/** Cycle counts are the same on every run, so a recorded set shows any change that costs speed. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../lib/paths.ts';
import { ENGINES, type Figures, type Results } from './measure.ts';

const PATH = join(ROOT, 'tools', 'bench', 'baseline.json');
const ALLOWED_GROWTH = 0.05;

export type Baseline = Pick<Results, 'cycles' | 'cached'>;

/** By compiler. */
function readBaselines(): Record<string, Baseline> {
  return existsSync(PATH) ? JSON.parse(readFileSync(PATH, 'utf8')) : {};
}

export function baselineFor(compiler: string): Baseline | undefined {
  return readBaselines()[compiler];
}

export function recordBaseline({ compiler, cycles, cached }: Results): void {
  const baselines = { ...readBaselines(), [compiler]: { cycles, cached } };
  writeFileSync(PATH, `${JSON.stringify(baselines, null, 2)}\n`);
}

function growths(cycles: Figures, baseline: Figures, condition: string): string[] {
  return Object.entries(cycles).flatMap(([workload, counts]) =>
    ENGINES.flatMap((engine) => {
      const now = counts[engine] ?? 0;
      const before = baseline[workload]?.[engine];
      const what = `${workload} on ${engine}, ${condition},`;
      if (before === undefined) return `${what} has no baseline`;
      if (now <= before * (1 + ALLOWED_GROWTH)) return [];
      return `${what} takes ${now} cycles; its baseline is ${before}`;
    }),
  );
}

/** A line for each of dot3's counts that has grown too much, or that the baseline lacks. */
export function regressions(now: Baseline, before: Baseline): string[] {
  return [
    ...growths(now.cycles, before.cycles, 'with no misses'),
    ...growths(now.cached, before.cached, 'warm'),
  ];
}

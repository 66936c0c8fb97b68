/** Usage: npm run soak -- [--requests N] [--engine wasm3|aot|v8] */
import { parseArgs } from 'node:util';
import type { EngineName } from '../../tools/api.ts';
import { growth, soak } from './soak.ts';

const ROUNDS = 100;
const KILOBYTE = 1024;
const MOST_GROWTH = { heap: 512 * KILOBYTE, native: 4096 * KILOBYTE };

const { values } = parseArgs({
  options: {
    requests: { type: 'string', default: '1000000' },
    engine: { type: 'string', default: 'wasm3' },
  },
});
const began = performance.now();
const result = await soak({
  requests: Number(values.requests),
  rounds: ROUNDS,
  engine: values.engine as EngineName,
});
const seconds = Math.round((performance.now() - began) / 1000);
console.log(
  `${result.requests} requests in ${seconds} s on ${values.engine}: ${result.linkFlaps} link flaps, ` +
    `${result.counterWraps} counter wraps, ${result.days} days, ` +
    `${result.notifications} notifications, no core restart`,
);
for (const kind of ['heap', 'native'] as const) {
  const grown = growth(result, kind);
  const kilobytes = (bytes: number) => `${Math.round(bytes / KILOBYTE)} KB`;
  console.log(
    `${kind} memory: ${kilobytes(result.memory.at(-1)![kind])}, grown by ${kilobytes(grown)}`,
  );
  if (grown <= MOST_GROWTH[kind]) continue;
  console.error(`that is over the limit of ${kilobytes(MOST_GROWTH[kind])}`);
  process.exitCode = 1;
}

/** `npm run mutate`: puts small faults into the core, and sees whether the tests notice. */
import { createHash } from 'node:crypto';
import { parseArgs } from 'node:util';
import { HARMLESS, isGuard, staleNames } from './guards.ts';
import { allMutations, type Mutation } from './mutations.ts';
import { Trial } from './trial.ts';

const LEAST_PERCENT = 90;

const { values } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    count: { type: 'string', default: '300' },
    'skip-guards': { type: 'boolean', default: false },
    only: { type: 'string', multiple: true },
  },
});
const count = Number(values.count);
if (!Number.isInteger(count) || count < 0) throw new Error('--count takes a whole number');

const titleOf = ({ file, line, name }: Mutation) => `${file}:${line} ${name}`;

/** By a hash of its name, so that an edit elsewhere leaves the sample mostly as it is. */
function shuffled(mutations: readonly Mutation[]): Mutation[] {
  const rankOf = ({ file, name }: Mutation) =>
    createHash('sha256').update(`${values.seed} ${file} ${name}`).digest().readUIntBE(0, 6);
  const ranks = new Map(mutations.map((mutation) => [mutation, rankOf(mutation)]));
  return mutations.toSorted((one, other) => ranks.get(one)! - ranks.get(other)!);
}

const trial = new Trial();
const lives = (mutation: Mutation) => trial.fates.get(mutation) === 'survived';
const isHarmless = ({ name }: Mutation) => Object.hasOwn(HARMLESS, name);

function showFate(mutation: Mutation): void {
  if (lives(mutation) && !isHarmless(mutation)) console.log(`survived: ${titleOf(mutation)}`);
  if (trial.fates.size % 50 === 0) console.error(`${trial.fates.size} tried`);
}

/** Returns the survivors. */
async function report(title: string, mutations: readonly Mutation[], most = Infinity) {
  const tried = await trial.run(mutations, most, showFate);
  const survivors = tried.filter(lives);
  const hung = tried.filter((mutation) => trial.fates.get(mutation) === 'hung').length;
  const killed = tried.length - survivors.length;
  const percent = (100 * killed) / tried.length;
  console.log(
    `${title}: ${killed} of ${tried.length} killed (${percent.toFixed(1)}%), ${hung} of them by ` +
      `hanging; ${survivors.filter(isHarmless).length} survivors are listed as harmless`,
  );
  return { percent, unexplained: survivors.filter((mutation) => !isHarmless(mutation)) };
}

async function failuresOf(mutations: readonly Mutation[]): Promise<string[]> {
  if (values.only) {
    const named = mutations.filter((one) =>
      values.only!.some((part) => titleOf(one).includes(part)),
    );
    if (named.length === 0) return ['--only matches no mutation'];
    return (await report('named', named)).unexplained.length > 0 ? ['some survived'] : [];
  }
  const failures = staleNames(mutations).map((name) => `guards.ts names what is gone: ${name}`);
  if (count > 0) {
    const { percent } = await report(`sample ${values.seed}`, shuffled(mutations), count);
    if (percent < LEAST_PERCENT) failures.push(`under ${LEAST_PERCENT}% of the sample were killed`);
  }
  if (!values['skip-guards']) {
    const { unexplained } = await report('authentication and access', mutations.filter(isGuard));
    failures.push(...unexplained.map((mutation) => `a guard's mutant lives: ${titleOf(mutation)}`));
  }
  return failures;
}

try {
  const mutations = allMutations();
  await trial.calibrate();
  console.log(`${mutations.length} possible mutations, ${trial.testCount} tests`);
  const failures = await failuresOf(mutations);
  for (const failure of failures) console.error(`FAILED: ${failure}`);
  process.exitCode = failures.length > 0 ? 1 : 0;
} finally {
  trial.stop();
}

/** Prometheus's words for the exporter's metrics. */
import { TICKS_PER_SECOND } from '../status/reading.ts';
import { MINUTE } from '../status/words.ts';
import { WINDOW_SECONDS, type Language } from './conditions.ts';
import { JOB } from './exporter.ts';
import { numberOf } from './selection.ts';

const WINDOW = `${WINDOW_SECONDS / MINUTE}m`;
const PORT = '(instance, ifIndex)';

/** Other jobs may collect IF-MIB under the same names. */
export function series(name: string, ...matchers: string[]): string {
  return `${name}{${[`job="${JOB}"`, ...matchers].join(',')}}`;
}

/** One series for each port, from terms of which a port may lack some. */
export function sumOf(terms: readonly string[], labels = PORT): string {
  const tagged = terms.map((term, part) => `label_replace(${term}, "part", "${part}", "", "")`);
  return `sum by ${labels} (${terms.length > 1 ? tagged.join(' or ') : terms.join('')})`;
}

function growth(objects: readonly string[]): string {
  return sumOf(objects.map((name) => `increase(${series(name)}[${WINDOW}])`));
}

function joined(operator: string, terms: readonly string[]): string {
  return `(${terms.join(`\n${operator} on ${PORT} `)})`;
}

export const PROMQL: Language = {
  is: (object, label) => `${series(object)} == ${numberOf(object, label)}`,
  hasBit: (object, label) => `${series(object, `${object}="${label}"`)} == 1`,
  compare: (object, operator, number) => `${series(object)} ${operator} ${number}`,
  grew: (objects, least) => `${growth(objects)} >= ${least}`,
  outgrew: (objects, factor, others) => `${growth(objects)} > ${factor} * ${growth(others)}`,
  changedWithin: (seconds) => {
    const ticks = `${series('ifLastChange')} - on (instance) group_left () ${series('sysUpTime')}`;
    return `abs(${ticks}) <= ${seconds * TICKS_PER_SECOND}`;
  },
  all: (...terms) => joined('and', terms),
  any: (...terms) => joined('or', terms),
  unless: (term, exception) => joined('unless', [term, exception]),
};

export function grewAtAll(scalar: string): string {
  return `increase(${series(scalar)}[${WINDOW}]) > 0`;
}

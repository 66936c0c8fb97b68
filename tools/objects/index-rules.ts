/** What makes a table's index unfit. */
import { Limit } from '../../host/abi/core.ts';
import { suggestion, under, type Fault, type Path, type Problem } from '../input/problems.ts';
import { arcCounts, hiddenIndexesOf, indexCandidates, partsOf } from './indexes.ts';
import { type Declarations, type IndexDeclaration, isIndexType } from './schema.ts';
import type { TableDeclaration } from './schema.ts';
import { boundsOf, hasVaryingLength, type Typed } from './syntax.ts';
import { syntaxFaults } from './value-rules.ts';

export function indexProblems(table: TableDeclaration, all: Declarations, path: Path): Problem[] {
  const { index, implied, rows } = table;
  if (!index) {
    const faults: Fault[] = [];
    if (rows === undefined) faults.push(['rows', 'is missing; give their number, or an "index"']);
    if (implied) faults.push(['implied', 'applies only with an "index"']);
    return under(path, faults);
  }
  const candidates = indexCandidates(all);
  const problems = index.flatMap((part, at) => {
    const isRepeat = index.findIndex(({ name }) => name === part.name) < at;
    const message = isRepeat ? `repeats ${part.name}` : partFault(part, table, candidates);
    if (message) return [{ path: [...path, 'index', at], message }];
    return part.type
      ? under([...path, 'index', at], syntaxFaults({ ...part, type: part.type }))
      : [];
  });
  return problems.length > 0 ? problems : under(path, wholeFaults(table, all));
}

function partFault(
  part: IndexDeclaration,
  table: TableDeclaration,
  candidates: readonly Typed[],
): string | undefined {
  const { name } = part;
  const typed = candidates.find((candidate) => candidate.name === name);
  if (!typed) {
    const names = candidates.map((candidate) => candidate.name);
    return `is not a column, a hidden index or ifIndex${suggestion(name, names)}`;
  }
  if (!part.type && Object.keys(part).length > 1) return 'has keys that need a "type"';
  if (!isIndexType(typed.type)) return `is of the type ${typed.type}, which cannot be an index`;
  if (boundsOf(typed)[1] < 0) return 'is always negative, which an index cannot be';
  const column = table.columns.find((each) => each.name === name);
  return column?.access === 'write' ? 'can be written, which an index cannot' : undefined;
}

function* wholeFaults(table: TableDeclaration, all: Declarations): Generator<Fault> {
  const parts = partsOf(table, all);
  const [fewest] = arcCounts(parts);
  if (fewest > Limit.arcs)
    yield ['index', `takes ${fewest} numbers of an OID; the limit is ${Limit.arcs}`];
  const last = parts.at(-1);
  if (table.implied && !(last && hasVaryingLength(last))) {
    yield ['implied', 'applies only if the last index is a string or bytes of varying length'];
  }
  const columns = hiddenIndexesOf(table).map(({ column }) => column);
  if (new Set(columns).size < columns.length) yield ['index', 'gives two indexes one column'];
}

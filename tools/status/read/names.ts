/** What to call a port, and which ports a user means. */
import { UserError } from '../../../lib/user-error.ts';
import { isOurs, type PortReading } from '../reading.ts';
import { shortened } from '../words.ts';

type Unlabelled = Omit<PortReading, 'label'>;

const LONGEST_LABEL = 40;
const MOST_PORTS_LISTED = 12;

function nameOf({ name, description }: Unlabelled): string | undefined {
  const text = name ?? description;
  return text && shortened(text, LONGEST_LABEL);
}

/** A board's ports go by number too. Elsewhere an ifIndex means nothing to people. */
export function labelled(ports: readonly Unlabelled[]): PortReading[] {
  const names = ports.map(nameOf);
  const lastUse = new Map(names.map((name, position) => [name, position]));
  const shared = new Set(names.filter((name, position) => lastUse.get(name) !== position));
  return ports.map((port, position) => {
    const name = names[position];
    if (!name) return { ...port, label: `port ${port.ifIndex}` };
    if (isOurs(port) || shared.has(name))
      return { ...port, label: `port ${port.ifIndex} (${name})` };
    return { ...port, label: /^[\d/.:]+$/.test(name) ? `port ${name}` : name };
  });
}

export function listPorts(ports: readonly PortReading[]): string {
  const names = ports.map((port) => {
    const name = nameOf(port);
    return name ? `${port.ifIndex} (${name})` : `${port.ifIndex}`;
  });
  const more = names.length > MOST_PORTS_LISTED ? ['...'] : [];
  return [...names.slice(0, MOST_PORTS_LISTED), ...more].join(', ');
}

/** Whether text fits a pattern, in which `*` stands for anything. */
function fits(text: string, pattern: string): boolean {
  const [start = '', ...pieces] = pattern.split('*');
  const end = pieces.pop();
  if (end === undefined) return text === start;
  if (!text.startsWith(start)) return false;
  let from = start.length;
  for (const piece of pieces) {
    const at = text.indexOf(piece, from);
    if (at < 0) return false;
    from = at + piece.length;
  }
  return text.slice(from).endsWith(end);
}

/** By index, else by name, description or alias, else by a range of indexes or a pattern. */
function meantBy(word: string, ports: readonly PortReading[]): PortReading[] {
  const textsOf = ({ name, description, alias, label }: PortReading): string[] =>
    [name, description, alias, label].flatMap((text) => text ?? []);
  const [, first, last] = /^(\d+)-(\d+)$/.exec(word) ?? [];
  const ways: ((port: PortReading) => boolean)[] = [
    ({ ifIndex }) => String(ifIndex) === word,
    (port) => textsOf(port).includes(word),
    ({ ifIndex }) => ifIndex >= Number(first) && ifIndex <= Number(last),
    (port) => textsOf(port).some((text) => fits(text.toLowerCase(), word.toLowerCase())),
  ];
  return ways.map((way) => ports.filter(way)).find((found) => found.length > 0) ?? [];
}

/** The ports that these words mean. A word that means none is an error, as it may be a slip. */
export function selectPorts(
  ports: readonly PortReading[],
  words: readonly string[],
): PortReading[] {
  const chosen = words.flatMap((word) => {
    const found = meantBy(word, ports);
    if (found.length > 0) return found;
    throw new UserError(`there is no port ${JSON.stringify(word)}; try ${listPorts(ports)}`);
  });
  return [...new Set(chosen)];
}

/** A word that means no port is allowed here, so that one command can serve many devices. */
export function excludePorts(
  ports: readonly PortReading[],
  words: readonly string[],
): PortReading[] {
  const unwanted = words.flatMap((word) => meantBy(word, ports));
  const kept = ports.filter((port) => !unwanted.includes(port));
  if (kept.length === 0) throw new UserError('--exclude leaves no port');
  return kept;
}

/**
 * Checks the MIB files against the standards' own modules: those of `dot3 mibs --own` beside them,
 * and the whole set in place of them.
 *
 *     tsx .ci/check-mibs.ts [FOLDER OF MODULES]
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../lib/paths.ts';
import { loadConfig } from '../tools/config/index.ts';
import { mibFiles } from '../tools/mibs/index.ts';
import { saveInto } from '../lib/output.ts';
import { checkAgainstRealModules, readModule, type SmiNode, type SmiType } from './smi.ts';

/** Where our subsets depart on purpose, by `MODULE::name field`. */
const ACCEPTED = [
  // No row can be created, and a RowStatus may not be read-only.
  /^IF-MIB::ifRcvAddress(Status|Type) (access|type|labels)$/,
  // They exist only inside notifications.
  /^SNMPv2-MIB::snmpTrap(OID|Enterprise) /,
  // It is written in SMIv2, with EtherLike-MIB's types. check-catalogue.ts holds it to its own.
  /^RFC1284-MIB::\w+ (status|type|labels)$/,
  // Only the configuration sets these.
  /^(IP|RFC1213|LLDP)-MIB::\w+ access$/,
  // They have the base types of conventions from RMON2-MIB and IANA's families, which we do not ship.
  /^LLDP-MIB::(lldpStats\w+|lldp(Loc|Rem)ManAddrSubtype|lldpRemTimeMark) type$/,
  // SMIv2 has these in SNMPv2-TC.
  /^RFC1213-MIB::(DisplayString|PhysAddress) convention$/,
  // No object of ours is a tunnel.
  /^IANAifType-MIB::IANAtunnelType /,
];

const scratch = mkdtempSync(join(tmpdir(), 'dot3-mibs-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

function translate(folders: string[], args: string[]): { lines: string[]; stderr: string } {
  const env = { PATH: process.env.PATH, SNMPCONFPATH: scratch, SNMP_PERSISTENT_DIR: scratch };
  const all = ['-M', folders.join(':'), '-m', 'ALL', ...args];
  const { stdout, stderr, error } = spawnSync('snmptranslate', all, { env, encoding: 'utf8' });
  if (error) throw error;
  return { lines: stdout.split('\n').filter(Boolean), stderr };
}

/** Every name that net-snmp has, with its OIDs. */
function namesIn(folder: string): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const line of translate([folder], ['-Tz']).lines) {
    const [name = '', oid = ''] = line.replaceAll('"', '').split(/\s+/);
    names.set(name, [...(names.get(name) ?? []), oid]);
  }
  return names;
}

function* faultsBeside(real: string, own: string, names: Map<string, string[]>): Generator<string> {
  const questions = { name: [...names.keys()], OID: [...names.values()].flat() };
  const ask = (folders: string[], kind: keyof typeof questions): ReturnType<typeof translate> =>
    translate(folders, [...(kind === 'name' ? ['-IR', '-On'] : ['-Os']), ...questions[kind]]);

  for (const folders of [
    [real, own],
    [own, real],
  ]) {
    const order = folders[0] === own ? 'before' : 'after';
    for (const kind of ['name', 'OID'] as const) {
      const [alone, beside] = [ask([real], kind), ask(folders, kind)];
      if (alone.lines.length !== questions[kind].length) yield `net-snmp lost a standard ${kind}`;
      if (beside.stderr !== alone.stderr) yield `with ours ${order}: ${beside.stderr}`;
      for (const [at, question] of questions[kind].entries()) {
        if (beside.lines[at] === alone.lines[at]) continue;
        yield `with ours ${order}, ${question} is ${beside.lines[at]}, not ${alone.lines[at]}`;
      }
    }
    const ours = translate(folders, ['-IR', '-On', 'mauType', 'dot3PortChip', 'airTemperature']);
    if (ours.lines.length !== 3) yield `with ours ${order}, our names are missing`;
  }
}

function* reusedNames(whole: string, names: Map<string, string[]>): Generator<string> {
  for (const [name, oids] of namesIn(whole)) {
    const stray = oids.find((oid) => names.get(name)?.includes(oid) === false);
    if (stray !== undefined) yield `we give the standard name ${name} to ${stray}`;
  }
}

function labelsOf(type: SmiType = {}): string[] {
  return Object.entries(type).flatMap(([label, value]) => {
    const { number } = value as { number?: string };
    return number === undefined ? [] : `${label}(${number})`;
  });
}

function typeNameOf(type: SmiType = {}): string | undefined {
  const name = type['parent module']?.type ?? type.name ?? type.basetype;
  // They are one type on the wire.
  return name === 'Unsigned32' ? 'Gauge32' : name;
}

function* differingFields(ours: SmiNode, real: SmiNode): Generator<string> {
  for (const field of ['oid', 'nodetype', 'access'] as const) {
    if (ours[field] !== real[field]) yield field;
  }
  if (!ours.syntax) return;
  if (ours.status !== real.status) yield 'status';
  if (typeNameOf(ours.syntax.type) !== typeNameOf(real.syntax?.type)) yield 'type';
  if (`${labelsOf(ours.syntax.type)}` !== `${labelsOf(real.syntax?.type)}`) yield 'labels';
}

function* subsetFaults(module: string, whole: string, real: string): Generator<string> {
  const [ours, theirs] = [readModule(whole, module), readModule(real, module)];
  const realNodes = { ...theirs.nodes, ...theirs.notifications };
  for (const [name, node] of Object.entries({ ...ours.nodes, ...ours.notifications })) {
    const counterpart = realNodes[name];
    if (counterpart) yield* [...differingFields(node, counterpart)].map((one) => `${name} ${one}`);
    else if (node.nodetype !== 'node') yield `${name} existence`;
  }
  for (const [name, type] of Object.entries(theirs.typedefs ?? {})) {
    const own = ours.typedefs?.[name];
    const hasSameForm =
      own &&
      ['basetype', 'format', 'ranges'].every(
        (key) => JSON.stringify(own[key]) === JSON.stringify(type[key]),
      );
    const hasOnlyItsLabels = labelsOf(own).every((label) => labelsOf(type).includes(label));
    if (!hasSameForm || !hasOnlyItsLabels) yield `${name} convention`;
  }
}

checkAgainstRealModules('MIB files', (real) => {
  const config = loadConfig(join(ROOT, 'test', 'config', 'greenhouse.json'));
  const [own, whole] = [join(scratch, 'own'), join(scratch, 'whole')];
  saveInto(own, mibFiles(config, { own: true }));
  saveInto(whole, mibFiles(config));
  const names = namesIn(real);
  // libsmi has these two built in.
  const subsets = readdirSync(real).filter(
    (name) => readdirSync(whole).includes(name) && !/^SNMPv2-(SMI|CONF)$/.test(name),
  );
  const differences = subsets.flatMap((module) =>
    [...subsetFaults(module, whole, real)].map((fault) => `${module}::${fault}`),
  );
  console.log(`${names.size} standard names, ${subsets.length} subsets`);
  return [
    ...faultsBeside(real, own, names),
    ...reusedNames(whole, names),
    ...differences
      .filter((difference) => !ACCEPTED.some((pattern) => pattern.test(difference)))
      .map((difference) => `${difference} is not the standard's`),
  ];
});

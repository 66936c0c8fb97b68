/** What RFC 3416 section 4.2.5 has an agent answer to a Set of the objects that the test writes. */
import { oidOf } from '../../tools/catalogue/index.ts';
import { Tag, Version } from '../../tools/codec/index.ts';
import { type Request, type Varbind } from './requests.ts';
import { Community, WRITTEN } from './setup.ts';

const MAX_TEXT_BYTES = 255;
const TEXTS = ['sysContact', 'sysName', 'sysLocation'].map((name) => oidOf(name));
const SWITCH = oidOf('snmpEnableAuthenTraps');
const LOCK = oidOf('snmpSetSerialNo');

/** RFC 3584 section 4.4: the others become badValue. */
const NO_SUCH_NAME_IN_V1 = ['NoAccess', 'NotWritable', 'NoCreation'];

const isUnder = (name: string, root: string): boolean => `${name}.`.startsWith(`${root}.`);

function refusalOf({ name, value }: Varbind, mayWrite: boolean): string | undefined {
  if (!mayWrite || !WRITTEN.some((root) => isUnder(name, root))) return 'NoAccess';
  const object = [...TEXTS, SWITCH, LOCK].find((oid) => isUnder(name, oid));
  if (!object) return 'NotWritable';
  const content = value.content as Buffer;
  if (value.tag !== (TEXTS.includes(object) ? Tag.octets : Tag.integer)) return 'WrongType';
  if (content.length > MAX_TEXT_BYTES) return 'WrongLength';
  const number = value.tag === Tag.integer ? content.readIntBE(0, content.length) : 0;
  if (number < 0 || (object === SWITCH && number !== 1 && number !== 2)) return 'WrongValue';
  if (name !== `${object}.0`) return 'NoCreation';
  // The requests never hold the lock's value.
  return object === LOCK ? 'InconsistentValue' : undefined;
}

export function firstRefusal({ pdu, community, version }: Request) {
  const refusals = pdu.varbinds.map((varbind) =>
    refusalOf(varbind, community === Community.writer),
  );
  // Consistency depends on the whole request, so it is judged once each binding is valid.
  const invalid = refusals.findIndex((refusal) => refusal && refusal !== 'InconsistentValue');
  const position = invalid >= 0 ? invalid : refusals.indexOf('InconsistentValue');
  const status = refusals[position];
  if (status === undefined) return undefined;
  const inV1 = NO_SUCH_NAME_IN_V1.includes(status) ? 'NoSuchName' : 'BadValue';
  return { status: version === Version.v1 ? inV1 : status, index: position + 1 };
}

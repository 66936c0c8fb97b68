/** Generates the requests: valid ones, and valid ones with one element broken. */
import fc from 'fast-check';
import { oidOf } from '../../tools/catalogue/index.ts';
import { element as spell, lengthOctets, Tag, Version } from '../../tools/codec/index.ts';
import { Community, ENGINE_ID, SECURE_USER, OPEN_USER, WALKED } from './setup.ts';
import * as ber from './tree.ts';
import type { Element } from './tree.ts';

export interface Varbind {
  readonly name: string;
  readonly value: Element;
}

export interface Pdu {
  readonly type: keyof typeof Tag;
  readonly id: number;
  /** error-status and error-index, or non-repeaters and max-repetitions. */
  readonly numbers: readonly [number, number];
  readonly varbinds: readonly Varbind[];
}

export interface V3Header {
  readonly id: number;
  readonly maxSize: number;
  readonly flags: number;
  readonly model: number;
  readonly engine: Buffer;
  readonly user: string;
  readonly contextEngine: Buffer;
  readonly context: string;
}

export interface Request {
  readonly version: number;
  readonly community?: string;
  readonly header?: V3Header;
  readonly pdu: Pdu;
  readonly damage?: { readonly kind: DamageKind; readonly field: string };
  readonly bytes: Buffer;
}

export const Flag = { auth: 1, priv: 2, reportable: 4 } as const;
export const USM = 3;

const NULL = ber.octets('value', '', Tag.null);
const MAX_ARC = 2 ** 32 - 1;
const MAX_ARCS = 128;
const MAX_INTEGER = 2 ** 31 - 1;
const SHA256_DIGEST_BYTES = 24;
const SALT_BYTES = 8;

/** Mostly the first; now and then one of the others. */
function mostly<T>(usual: fc.Arbitrary<T>, ...rare: T[]): fc.Arbitrary<T> {
  return fc.oneof(
    { arbitrary: usual, weight: 7 },
    { arbitrary: fc.constantFrom(...rare), weight: 1 },
  );
}

// Names

const arc = fc.constantFrom(0, 1, 2, 127, 128, 16383, 16384, 2 ** 31, MAX_ARC);

/** Instances, and what lies around them: the object itself, a parent, a sibling, a child. */
function around(instances: readonly string[]): fc.Arbitrary<string> {
  const instance = fc.constantFrom(...instances);
  const object = instance.map((name) => name.replace(/\.\d+$/, ''));
  const longest = (name: string): string =>
    name + `.${MAX_ARC}`.repeat(MAX_ARCS - name.split('.').length);
  return fc.oneof(
    { arbitrary: instance, weight: 24 },
    { arbitrary: object, weight: 2 },
    { arbitrary: fc.tuple(instance, arc).map((parts) => parts.join('.')), weight: 2 },
    // Neither agent has that many interfaces.
    {
      arbitrary: fc
        .tuple(
          object,
          arc.filter((n) => n > 16000),
        )
        .map((p) => p.join('.')),
      weight: 2,
    },
    { arbitrary: instance.map(longest), weight: 1 },
  );
}

const STRANGERS = ['0.0', '1.3', '1.3.6.1.2.1', '1.3.6.1.2.1.1', '1.3.6.1.2.1.1.99.0', '2.999.1'];
const named = (...names: string[]): string[] => names.map((name) => oidOf(name));

const walkedName = mostly(around(WALKED), ...STRANGERS);
const readName = mostly(
  around([
    ...WALKED,
    ...named('sysDescr.0', 'sysORDescr.1', 'ifNumber.0', 'ifSpeed.1', 'ifLastChange.1', 'ifName.1'),
    ...named('ifInOctets.1', 'snmpInPkts.0', 'snmpEngineID.0', 'usmStatsWrongDigests.0'),
  ]),
  ...STRANGERS,
);

// Values

const text = fc.oneof(
  { arbitrary: fc.string({ maxLength: 12 }), weight: 6 },
  { arbitrary: fc.constantFrom(127, 128, 255, 256).map((length) => 'x'.repeat(length)), weight: 2 },
  { arbitrary: fc.constant('Küche'), weight: 1 },
);
const textValue = text.map((value) => ber.octets('value', value));
const numberValue = fc
  .constantFrom(1, 2, 2, 0, 3, -1, 123456789, -(2 ** 31))
  .map((value) => ber.integer('value', value));
const anyValue = fc.oneof(
  textValue,
  numberValue,
  fc.constantFrom(
    NULL,
    ber.oid('value', '1.3.6.1'),
    ber.octets('value', Buffer.from([192, 0, 2, 1]), Tag.ipAddress),
    ber.octets('value', 'any', Tag.opaque),
    ber.octets('value', '', Tag.noSuchObject),
    ber.octets('value', '', Tag.endOfMibView),
    ...[Tag.counter32, Tag.gauge32, Tag.timeTicks, Tag.counter64].map((tag) =>
      ber.integer('value', MAX_ARC, tag),
    ),
  ),
);

const TEXTS = named('sysContact.0', 'sysName.0', 'sysLocation.0');
const SWITCH = oidOf('snmpEnableAuthenTraps.0');
const UNWRITABLE = named('sysObjectID.0', 'sysUpTime.0', 'snmpInPkts.0', 'ifAlias.1');

const assignment = fc.oneof(
  { arbitrary: fc.record({ name: around(TEXTS), value: textValue }), weight: 8 },
  { arbitrary: fc.record({ name: around([SWITCH]), value: numberValue }), weight: 3 },
  {
    arbitrary: fc.record({
      name: mostly(around([...TEXTS, SWITCH, ...UNWRITABLE]), ...STRANGERS),
      value: anyValue,
    }),
    weight: 4,
  },
  {
    // The two locks hold different numbers, so only wrong ones compare.
    arbitrary: fc.record({
      name: fc.constant(oidOf('snmpSetSerialNo.0')),
      value: fc.constantFrom(ber.integer('value', 123456789), ber.integer('value', -1), NULL),
    }),
    weight: 1,
  },
);

// PDUs

const requestId = fc.oneof(
  fc.integer(),
  fc.constantFrom(0, -1, 127, 128, -129, 33000, MAX_INTEGER, -MAX_INTEGER - 1),
);
const noError = mostly(fc.constant([0, 0] as const), [5, 1] as never, [0, 9] as never);

function asking(name: fc.Arbitrary<string>, maxLength = 4): fc.Arbitrary<Varbind[]> {
  const value = fc.oneof(
    { arbitrary: fc.constant(NULL), weight: 15 },
    { arbitrary: anyValue, weight: 1 },
  );
  return fc.array(fc.record({ name, value }), { maxLength });
}

function pdu(
  type: fc.Arbitrary<Pdu['type']>,
  varbinds: fc.Arbitrary<readonly Varbind[]>,
  numbers: fc.Arbitrary<Pdu['numbers']> = noError,
): fc.Arbitrary<Pdu> {
  return fc.record({ type, id: requestId, numbers, varbinds });
}

const nonRepeaters = mostly(fc.constantFrom(0, 0, 0, 1, 2), -1, 9, MAX_INTEGER);
const bulkNumbers = fc.tuple(
  nonRepeaters,
  mostly(fc.integer({ min: 0, max: 10 }), -1, 1000, MAX_INTEGER),
);

const get = pdu(fc.constant('get'), asking(walkedName));
const walking = fc.oneof(
  get,
  pdu(fc.constant('getNext'), asking(walkedName)),
  // Within a view, snmpd 5.9.3 never finishes some GetBulk requests that have several names.
  pdu(fc.constant('getBulk'), asking(walkedName, 1), bulkNumbers),
);
/** Without a view, then: the snmp group is long enough, and the same in both agents. */
const bulkOfSeveral = pdu(
  fc.constant('getBulk'),
  asking(around(named('snmpInPkts.0', 'snmpInBadVersions.0', 'snmpInASNParseErrs.0'))),
  fc.tuple(nonRepeaters, fc.integer({ min: -1, max: 12 })),
);
const setting = pdu(fc.constant('set'), fc.array(assignment, { maxLength: 3 }));
const notForAnAgent = pdu(
  fc.constantFrom('response', 'inform', 'trap', 'report'),
  asking(walkedName),
);
/** The request fits a datagram, and the reply does not. */
const tooBig = pdu(
  fc.constant('get'),
  fc.constant(Array(80).fill({ name: TEXTS[0], value: NULL })),
);

function pduElement({ type, id, numbers, varbinds }: Pdu): Element {
  const list = varbinds.map(({ name, value }) =>
    ber.nest('VarBind', [ber.oid('name', name), { ...value }]),
  );
  const fields = [
    ber.integer('request-id', id),
    ber.integer('error-status', numbers[0]),
    ber.integer('error-index', numbers[1]),
    ber.nest('variable-bindings', list),
  ];
  return ber.nest('PDU', fields, Tag[type]);
}

// Messages

type Message = Omit<Request, 'bytes'>;

function v3Fields(header: V3Header, data: Element): Element[] {
  const secured = (flag: number, bytes: number): Buffer =>
    Buffer.alloc(header.flags & flag ? bytes : 0, 0x5a);
  const scoped = ber.nest('ScopedPDU', [
    ber.octets('contextEngineID', header.contextEngine),
    ber.octets('contextName', header.context),
    data,
  ]);
  const usm = ber.nest('UsmSecurityParameters', [
    ber.octets('msgAuthoritativeEngineID', header.engine),
    ber.integer('msgAuthoritativeEngineBoots', 0),
    ber.integer('msgAuthoritativeEngineTime', 0),
    ber.octets('msgUserName', header.user),
    ber.octets('msgAuthenticationParameters', secured(Flag.auth, SHA256_DIGEST_BYTES)),
    ber.octets('msgPrivacyParameters', secured(Flag.priv, SALT_BYTES)),
  ]);
  return [
    ber.nest('msgGlobalData', [
      ber.integer('msgID', header.id),
      ber.integer('msgMaxSize', header.maxSize),
      ber.octets('msgFlags', Buffer.from([header.flags])),
      ber.integer('msgSecurityModel', header.model),
    ]),
    ber.nest('msgSecurityParameters', [usm], Tag.octets),
    header.flags & Flag.priv ? ber.octets('encryptedPDU', ber.encode(scoped)) : scoped,
  ];
}

export function messageElement({ version, community = '', header, pdu }: Message): Element {
  const data = pduElement(pdu);
  const rest = header ? v3Fields(header, data) : [ber.octets('community', community), data];
  return ber.nest('Message', [ber.integer('version', version), ...rest]);
}

function sentAs(
  community: fc.Arbitrary<string>,
  content: fc.Arbitrary<Pdu>,
): fc.Arbitrary<Message> {
  return fc.record({ version: fc.constantFrom(Version.v1, Version.v2c), community, pdu: content });
}

const as = (name: string): fc.Arbitrary<string> => fc.constant(name);

const communityMessage = fc.oneof(
  { arbitrary: sentAs(as(Community.walker), walking), weight: 30 },
  {
    arbitrary: sentAs(as(Community.reader), pdu(fc.constant('get'), asking(readName))),
    weight: 10,
  },
  { arbitrary: sentAs(as(Community.reader), bulkOfSeveral), weight: 8 },
  { arbitrary: sentAs(as(Community.writer), setting), weight: 25 },
  { arbitrary: sentAs(as(Community.reader), setting), weight: 2 },
  { arbitrary: sentAs(as(Community.walker), notForAnAgent), weight: 2 },
  { arbitrary: sentAs(as(Community.walker), tooBig), weight: 1 },
  { arbitrary: sentAs(fc.constantFrom('', 'walke', 'walkers', 'WALKER'), get), weight: 2 },
  {
    arbitrary: fc.record({
      version: fc.constantFrom(2, 4, -1, 256),
      community: as(Community.walker),
      pdu: get,
    }),
    weight: 1,
  },
);

const NO_ENGINE = Buffer.alloc(0);
const OTHER_ENGINE = Buffer.from('80007ed904656c7365', 'hex');
const messageId = fc.integer({ min: 0, max: MAX_INTEGER });

const SOUND_HEADER: V3Header = {
  id: 0,
  maxSize: 65507,
  flags: Flag.reportable,
  model: USM,
  engine: ENGINE_ID,
  user: OPEN_USER.name,
  contextEngine: ENGINE_ID,
  context: '',
};
const DISCOVERY = { engine: NO_ENGINE, user: '', contextEngine: NO_ENGINE };

function v3Message(changes: fc.Arbitrary<Partial<V3Header>>, content: fc.Arbitrary<Pdu>) {
  const header = fc
    .tuple(messageId, changes)
    .map(([id, rest]) => ({ ...SOUND_HEADER, id, ...rest }));
  return fc.record({ version: fc.constant(Version.v3), header, pdu: content });
}

const headerFault = fc.constantFrom<Partial<V3Header>[]>(
  { id: -1 },
  { maxSize: 483 },
  { maxSize: 484 },
  { model: 0 },
  { model: 99 },
  { engine: OTHER_ENGINE },
  { user: 'stranger' },
  { user: 'x'.repeat(33) },
  { user: '' },
  { user: SECURE_USER.name },
  { contextEngine: OTHER_ENGINE },
  { contextEngine: NO_ENGINE },
  { context: 'elsewhere' },
  { flags: 0 },
  { flags: 0, user: 'stranger' },
  { flags: 0, ...DISCOVERY },
  { flags: Flag.reportable | Flag.priv },
  { flags: Flag.reportable | Flag.auth },
  { flags: Flag.reportable | Flag.auth, user: SECURE_USER.name },
  { flags: Flag.reportable | Flag.auth | Flag.priv, user: SECURE_USER.name },
  { flags: Flag.auth | Flag.priv, user: SECURE_USER.name },
);

const discovery = v3Message(fc.constant(DISCOVERY), pdu(fc.constant('get'), fc.constant([])));
const v3 = fc.oneof(
  { arbitrary: discovery, weight: 1 },
  { arbitrary: v3Message(fc.constant({}), walking), weight: 4 },
  { arbitrary: v3Message(fc.constant({}), fc.oneof(setting, notForAnAgent, tooBig)), weight: 1 },
  { arbitrary: v3Message(headerFault, get), weight: 6 },
);

// Damage

const join = (...parts: (Buffer | number[])[]): Buffer =>
  Buffer.concat(parts.map((part) => Buffer.from(part)));

type Encoder = NonNullable<Element['encode']>;

/** Each changes one element. A long-form length is legal, and a padded integer is common. */
const DAMAGE = {
  'long-form length': (tag, content) => spell(tag, [content], 2),
  'indefinite length': (tag, content) => join([tag, 0x80], content, [0, 0]),
  'length too long': (tag, content) => join([tag], lengthOctets(content.length + 2000), content),
  'huge length': (tag, content) => join([tag], lengthOctets(2 ** 32 - 1), content),
  'cut short': (tag, content) => spell(tag, [content]).subarray(0, -1),
  'wrong tag': (_, content) => spell(0x0c, [content]),
  emptied: (tag) => spell(tag, []),
  missing: () => Buffer.alloc(0),
  'followed by more': (tag, content) => join(spell(tag, [content]), [Tag.null, 0]),
} satisfies Record<string, Encoder>;

const INTEGER_DAMAGE = {
  'padded integer': (tag, content) => spell(tag, [content[0]! & 0x80 ? 'ff' : '00', content]),
  'integer over 32 bits': (tag, content) =>
    spell(tag, ['01', Buffer.alloc(4 - Math.min(content.length, 4)), content]),
} satisfies Record<string, Encoder>;

const OID_DAMAGE = {
  'unfinished arc': (tag, content) => spell(tag, [content, '81']),
  'padded arc': (tag, content) => spell(tag, [content.subarray(0, 1), '80', content.subarray(1)]),
  'arc over 32 bits': (tag, content) => spell(tag, [content, '9080808000']),
  'over 128 arcs': (tag, content) => spell(tag, [content, Buffer.alloc(MAX_ARCS, 1)]),
} satisfies Record<string, Encoder>;

export type DamageKind = keyof (typeof DAMAGE & typeof INTEGER_DAMAGE & typeof OID_DAMAGE);

function* damaged(message: Message): Generator<Request> {
  const root = messageElement(message);
  for (const element of ber.elementsOf(root)) {
    const encoders: Record<string, Encoder> = {
      ...DAMAGE,
      ...(element.tag === Tag.integer && INTEGER_DAMAGE),
      ...(element.tag === Tag.oid && OID_DAMAGE),
    };
    for (const [kind, encode] of Object.entries(encoders)) {
      const bytes = ber.encode(ber.replace(root, element, { ...element, encode }));
      yield { ...message, damage: { kind: kind as DamageKind, field: element.field }, bytes };
    }
  }
}

/** Plain messages, so that the damage is their only fault. */
const one = (name: fc.Arbitrary<string>, value: fc.Arbitrary<Element>) =>
  fc.tuple(fc.record({ name, value }));
const zeros = fc.constant([0, 0] as const);
const plainRead = pdu(
  fc.constantFrom('get', 'getNext'),
  one(fc.constantFrom(...TEXTS), fc.constant(NULL)),
  zeros,
);
const PLAIN = [
  sentAs(as(Community.walker), plainRead),
  sentAs(
    as(Community.writer),
    pdu(fc.constant('set'), one(as(SWITCH), fc.constant(ber.integer('value', 1))), zeros),
  ),
  v3Message(fc.constant({}), plainRead),
  discovery,
];

const MAX_DATAGRAM_BYTES = 1472;

/** `count` whole requests, and every kind of damage to every element of a few plain ones. */
export function generateRequests(seed: number, count: number): Request[] {
  const message = fc.oneof(
    { arbitrary: communityMessage, weight: 3 },
    { arbitrary: v3, weight: 1 },
  );
  const whole = fc
    .sample(message, { seed, numRuns: count, unbiased: true })
    .map((sampled) => ({ ...sampled, bytes: ber.encode(messageElement(sampled)) }));
  const plain = PLAIN.flatMap((arbitrary) => fc.sample(arbitrary, { seed, numRuns: 3 }));
  return [...whole, ...plain.flatMap((sampled) => [...damaged(sampled)])].filter(
    ({ bytes }) => bytes.length > 0 && bytes.length <= MAX_DATAGRAM_BYTES,
  );
}

/** What the LLDP and CDP fuzzers start from. */
import { oidOf } from '../../tools/catalogue/index.ts';
import { element, requestPdu, v2cMessage } from '../../tools/codec/index.ts';
import { compileImage, parseConfig } from '../../tools/config/index.ts';
import { ACCESS_PORT, Cdp, device, field } from '../support/cdp.ts';
import { EVERYTHING, identity, lldpFrame, Tlv, tlv, tlvsOf } from '../support/lldp.ts';
import { AS_CDP, datagram, frame, MINUTE, RAW_BYTES, step, TICK, WITH_TAG } from './steps.ts';

const config = parseConfig({ communities: [{ name: 'public' }], lldp: true });
export const lldpImage = compileImage(config, { engineId: Buffer.from('80007ed905010203', 'hex') });

const COLUMNS = [
  'lldpRemChassisIdSubtype',
  'lldpRemSysCapSupported',
  'lldpRemManAddrIfSubtype',
  'lldpRemUnknownTLVInfo',
  'lldpRemOrgDefInfo',
  'lldpXdot3RemPortAutoNegSupported',
  'dot3PortNeighbour',
];

const read = (column: string) =>
  datagram(v2cMessage('public', requestPdu('getBulk', [oidOf(column)], { repetitions: 6 })));
const heard = (...tlvs: Buffer[]) =>
  frame(tlvsOf(lldpFrame(...tlvs)).map(([type, content]) => element(type, [content])));

export function lldpSeeds(): Buffer[] {
  const whole = [...identity(), ...EVERYTHING];
  const long = tlv(Tlv.description, 'x'.repeat(255));
  const linkDown = step(1, 0, 1, 0x09, 0x78);
  const scripts = [
    ...COLUMNS.map((column) => [heard(...whole), read(column)]),
    [frame([element(RAW_BYTES, whole)]), read(COLUMNS[0])],
    [...'abcde'].map((name) => heard(...identity(name), long)),
    [heard(...identity()), heard(...whole), heard(...identity('chassis', 0))],
    [heard(...identity('brief', 5)), MINUTE, read(COLUMNS[0])],
    [heard(...identity()), linkDown, TICK],
  ];
  return scripts.map((steps) => Buffer.concat(steps));
}

function heardByCdp(fields: Buffer[], { seconds = 180, flags = 0 } = {}): Buffer {
  const header = element(RAW_BYTES, [Buffer.of(2, seconds, 0, 0)]);
  const elements = fields.map((one) => element(one.readUInt16BE(), [one.subarray(4)]));
  return frame([header, ...elements], AS_CDP | flags);
}

export function cdpSeeds(): Buffer[] {
  const whole = heardByCdp([...device(), ...ACCESS_PORT]);
  const twin = heard(...identity(), ...EVERYTHING);
  const long = [Cdp.portId, Cdp.systemName, Cdp.software].map((type) =>
    field(type, 'x'.repeat(300)),
  );
  const scripts = [
    ...COLUMNS.map((column) => [whole, twin, read(column)]),
    [heardByCdp([...device(), field(Cdp.vtpDomain, 0x80)], { flags: WITH_TAG }), read(COLUMNS[0])],
    [...[...'abcde'].map((name) => heardByCdp([...long, ...device(name)])), twin],
    [twin, whole, heardByCdp(device(), { seconds: 0 })],
    [heardByCdp(device(), { seconds: 5 }), twin, MINUTE, read(COLUMNS[0])],
  ];
  return scripts.map((steps) => Buffer.concat(steps));
}

/** What the LLDP fuzzer starts from. */
import { oidOf } from '../../tools/catalogue/index.ts';
import { element, requestPdu, v2cMessage } from '../../tools/codec/index.ts';
import { compileImage, parseConfig } from '../../tools/config/index.ts';
import { EVERYTHING, identity, lldpFrame, Tlv, tlv, tlvsOf } from '../support/lldp.ts';
import { datagram, frame, MINUTE, RAW_BYTES, step, TICK } from './steps.ts';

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

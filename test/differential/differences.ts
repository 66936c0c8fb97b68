/**
 * The differences that docs/conformance.md explains, by the names it gives them. Each says what
 * dot3 must do instead, so that it cannot hide another fault in the same requests.
 */
import { isDeepStrictEqual } from 'node:util';
import { oidOf } from '../../tools/catalogue/index.ts';
import type { Outcome, Reply } from './probe.ts';
import { Tag, Version } from '../../tools/codec/index.ts';
import { type DamageKind, type Request } from './requests.ts';
import { firstRefusal } from './set-model.ts';
import { ENGINE_ID } from './setup.ts';

export interface Trial {
  readonly request: Request;
  readonly dot3: Outcome;
  readonly snmpd: Outcome;
}

function isDropped(outcome: Outcome, ...counted: string[]): boolean {
  return isDeepStrictEqual(outcome, { reply: undefined, counted, changed: [] });
}

const isParseError = (outcome: Outcome): boolean => isDropped(outcome, 'snmpInASNParseErrs');

function isReport({ reply, changed }: Outcome, counter: string): boolean {
  const named = reply?.varbinds[0] === `${oidOf(counter)}.0 counter32`;
  return reply?.type === 'report' && named && changed.length === 0;
}

/** Both reply, and snmpd's outcome with these fields changed is dot3's. */
function dot3Has({ dot3, snmpd }: Trial, fields: Partial<Reply> | undefined): boolean {
  if (!snmpd.reply || !fields) return false;
  return isDeepStrictEqual(dot3, { ...snmpd, reply: { ...snmpd.reply, ...fields } });
}

function isDamaged({ damage }: Request, kinds: readonly DamageKind[], field?: string): boolean {
  return (
    damage !== undefined && kinds.includes(damage.kind) && (field ?? damage.field) === damage.field
  );
}

const BROKEN_FRAMING: readonly DamageKind[] = [
  ...(['indefinite length', 'length too long', 'huge length'] as const),
  ...(['cut short', 'wrong tag', 'missing'] as const),
];
const NOT_IN_V1: readonly number[] = [Tag.counter64, Tag.noSuchObject, Tag.endOfMibView];

export const DIFFERENCES: Record<string, (trial: Trial) => boolean> = {
  'broken-framing': ({ request, dot3 }) => isDamaged(request, BROKEN_FRAMING) && isParseError(dot3),

  'trailing-data': ({ request, dot3 }) =>
    isDamaged(request, ['followed by more']) && isParseError(dot3),

  'wide-integer': ({ request, dot3 }) =>
    isDamaged(request, ['integer over 32 bits']) && isParseError(dot3),

  'malformed-name': ({ request, dot3 }) =>
    isDamaged(request, ['emptied', 'padded arc'], 'name') && isParseError(dot3),

  'malformed-value': ({ request, dot3: { reply, changed } }) => {
    const inV2 = request.damage?.kind === 'emptied' ? 'WrongEncoding' : 'WrongValue';
    const status = request.version === Version.v1 ? 'BadValue' : inV2;
    const malformed = isDamaged(request, ['emptied', 'integer over 32 bits'], 'value');
    return malformed && reply?.status === status && reply.index === 1 && changed.length === 0;
  },

  'padded-value': (trial) => {
    const echoed = trial.snmpd.reply?.varbinds.map((text) => text.replace('integer ', '$&00'));
    const padded = isDamaged(trial.request, ['padded integer'], 'value');
    return padded && dot3Has(trial, { varbinds: echoed });
  },

  'negative-version': ({ request, dot3 }) =>
    request.version < 0 && isDropped(dot3, 'snmpInBadVersions'),

  'v2-in-v1': ({ request: { version, pdu }, dot3 }) => {
    const foreignType = ['getBulk', 'inform', 'trap', 'report'].includes(pdu.type);
    const foreignValue = pdu.varbinds.some(({ value }) => NOT_IN_V1.includes(value.tag));
    return version === Version.v1 && (foreignType || foreignValue) && isParseError(dot3);
  },

  'v1-error-index': (trial) => {
    const { request, dot3, snmpd } = trial;
    const reads = request.version === Version.v1 && request.pdu.type !== 'set';
    const index = dot3.reply?.index ?? 0;
    const earlier = index > 0 && index < (snmpd.reply?.index ?? 0);
    return reads && dot3.reply?.status === 'NoSuchName' && earlier && dot3Has(trial, { index });
  },

  'set-order': (trial) => {
    const refused = trial.request.pdu.type === 'set' && trial.snmpd.reply?.status !== 'NoError';
    return refused && dot3Has(trial, firstRefusal(trial.request));
  },

  'too-big': (trial) => {
    const { request, dot3, snmpd } = trial;
    if (dot3.reply?.status !== 'TooBig' || dot3.reply.varbinds.length > 0) return false;
    const cannotEcho = request.bytes.length > (request.header?.maxSize ?? Infinity);
    return (cannotEcho && isDropped(snmpd)) || dot3Has(trial, { varbinds: [] });
  },

  'authorization-index': (trial) =>
    trial.dot3.reply?.status === 'AuthorizationError' && dot3Has(trial, { index: 0 }),

  'stray-response': ({ request, dot3 }) =>
    request.header !== undefined &&
    ['response', 'report'].includes(request.pdu.type) &&
    isDropped(dot3),

  'inform-to-agent': ({ request, dot3 }) =>
    request.pdu.type === 'inform' && isReport(dot3, 'snmpUnknownPDUHandlers'),

  'other-context-engine': ({ request: { header }, dot3 }) =>
    header?.contextEngine.equals(ENGINE_ID) === false && isReport(dot3, 'snmpUnknownPDUHandlers'),

  'unknown-context': ({ request, dot3 }) =>
    Boolean(request.header?.context) && isReport(dot3, 'snmpUnknownContexts'),

  'discovery-with-broken-pdu': ({ request, dot3 }) => {
    const inPdu =
      isDamaged(request, ['integer over 32 bits'], 'request-id') ||
      isDamaged(request, ['followed by more', 'wrong tag'], 'PDU') ||
      isDamaged(request, ['followed by more'], 'contextName');
    return request.header?.user === '' && inPdu && isReport(dot3, 'usmStatsUnknownEngineIDs');
  },
};

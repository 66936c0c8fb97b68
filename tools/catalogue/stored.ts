/**
 * The state record, format version 1: an ImageHeader, engine boots (4 bytes), then an entry for each
 * setting that a manager has set. An entry is its key, its ifIndex (0 for the agent's own), a
 * length byte, and a text or a little-endian number in its fewest bytes. Entries go by falling
 * ifIndex, then by rising key.
 */
import { encodeRecord, record, type Field } from '../../host/abi/layout.ts';
import { Ability, Mode } from '../../host/abi/port.ts';
import { AgentState, LinkSettings, PortState } from './attributes.ts';
import { MAX_INTEGER } from './declare.ts';
import type { Bounds } from './types.ts';
import { AdminStatus, MauStatus, PauseMode, RemoteFault } from './values.ts';

/** How the core finds a key's setting. The bounds are of a number, or of a text's length. */
export const StoredField = record({ min: 'u32', max: 'u32', offset: 'u16', isText: 'u8' });

const EITHER: Bounds = [1, 2];
const ALL_ABILITIES = Object.values(Ability).reduce((all, one) => all | one);

function confirmed(name: keyof typeof LinkSettings.fields): Field {
  const { type, offset } = LinkSettings.fields[name];
  return { type, offset: PortState.fields.confirmed.offset + offset };
}

/** A key is its position in its list, so append only. */
const AGENT_KEYS: [Field, Bounds?][] = [
  [AgentState.fields.contact],
  [AgentState.fields.name],
  [AgentState.fields.location],
  [AgentState.fields.authenticationTraps, EITHER],
  [AgentState.fields.slowProtocolLimit, [0, MAX_INTEGER]],
];

const PORT_KEYS: [Field, Bounds?][] = [
  [PortState.fields.alias],
  [PortState.fields.linkTrapEnable, EITHER],
  [PortState.fields.multicastStatus, EITHER],
  [PortState.fields.promiscuous, EITHER],
  [PortState.fields.pauseAdminMode, [PauseMode.disabled, PauseMode.enabledXmitAndRcv]],
  [PortState.fields.pfcAdminMode, EITHER],
  [confirmed('adminStatus'), [AdminStatus.up, AdminStatus.testing]],
  [confirmed('mauStatus'), [MauStatus.operational, MauStatus.shutdown]],
  [confirmed('autonegAdmin'), EITHER],
  [confirmed('defaultMode'), [Mode.half10, Mode.full1000]],
  [confirmed('advertised'), [1, ALL_ABILITIES]],
  [confirmed('receiveEnabled'), EITHER],
  [confirmed('transmitEnabled'), EITHER],
  [confirmed('remoteFaultAdvertised'), [RemoteFault.noError, RemoteFault.autoNegError]],
];

export const StoredKeys = { agent: AGENT_KEYS.length, port: PORT_KEYS.length } as const;

/** The agent's fields, then a port's. */
export function encodeStoredFields(): Uint8Array {
  const rows = [...AGENT_KEYS, ...PORT_KEYS].map(([{ type, offset }, bounds]) => {
    const isText = typeof type !== 'string';
    const [min, max] = bounds ?? [0, isText ? type.size - 1 : 0];
    return encodeRecord(StoredField, { min, max, offset, isText: Number(isText) });
  });
  return Buffer.concat(rows);
}

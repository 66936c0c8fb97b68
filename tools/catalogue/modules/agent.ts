/** Our own module: what the standard ones cannot say. */
import { AppState, Engine, Limit } from '../../../host/abi/core.ts';
import { enumeration } from '../../../host/abi/layout.ts';
import { CableFault, Capability, Chip, Counter } from '../../../host/abi/port.ts';
import { PushLimit, PushRefusal, PushRequest, PushState } from '../../../host/abi/push.ts';
import { bitsOf, COUNTER32, counter32, displayString, GAUGE, object } from '../declare.ts';
import { oneOf, writes } from '../declare.ts';
import type { Catalogue, Group } from '../types.ts';
import { Duplex, NeighbourLimit } from '../values.ts';
import { WAY_OUT_OBJECTS } from './way-out.ts';

const MODULE = 'DOT3-AGENT-MIB';
export const AGENT_ROOT = 'enterprise.1';
export const CHIPS = `${AGENT_ROOT}.3`;
/** sysObjectID, unless another is configured. A manager finds the enterprise arc by taking `.1.4` off it. */
export const PRODUCT = `${AGENT_ROOT}.4`;
/** The arc before it is that of DOT3-REGISTRY-MIB. */
const PUSH = `${AGENT_ROOT}.6`;
const PUSH_REQUEST_ARC = 6;
export const PUSH_REQUEST = `${PUSH}.${PUSH_REQUEST_ARC}`;

const OCTETS = { units: 'octets' };
const SECONDS = { units: 'seconds' };

const scalars: Group = {
  modules: [MODULE],
  oid: `${AGENT_ROOT}.1`,
  objects: [
    object(1, 'dot3AgentEngine', oneOf(Engine), { agent: 'engine' }, 'What runs the core.'),
    object(
      2,
      'dot3AgentCoreRestarts',
      COUNTER32,
      { agent: 'coreRestarts' },
      'Times that the core crashed and was restarted.',
    ),
    object(
      3,
      'dot3AgentLinearMemory',
      GAUGE,
      { agent: 'linearMemoryUsed' },
      "The core's memory in use, which is fixed at start.",
      OCTETS,
    ),
    object(
      4,
      'dot3AgentHeapPeak',
      GAUGE,
      { agent: 'heapPeak' },
      "The board's heap at its largest; 0 if not measured.",
      OCTETS,
    ),
    object(
      5,
      'dot3AgentStackPeak',
      GAUGE,
      { agent: 'stackPeak' },
      "The board's stack at its deepest; 0 if not measured.",
      OCTETS,
    ),
    object(
      6,
      'dot3AgentUndoTime',
      GAUGE,
      { agent: 'undoSeconds' },
      'How long a Set that can cut the managing link waits for another request before it is undone; 0 never undoes.',
      SECONDS,
    ),
    object(
      7,
      'dot3AgentNotificationsDropped',
      COUNTER32,
      { agent: 'notificationsDropped' },
      'Notifications lost to a full queue or to their size, and informs never acknowledged.',
    ),
    object(
      8,
      'dot3AgentBroadcastsDropped',
      COUNTER32,
      { agent: 'broadcastsDropped' },
      'Requests ignored because they were sent to a broadcast address.',
    ),
    object(
      9,
      'dot3AgentStateWrites',
      COUNTER32,
      { agent: 'stateWrites' },
      'Times that the state was stored.',
    ),
    object(
      10,
      'dot3AgentStateFailures',
      COUNTER32,
      { agent: 'stateFailures' },
      'Times that storing it failed.',
    ),
    object(
      11,
      'dot3AgentBoardId',
      { type: 'OCTET STRING', size: [0, Limit.boardIdBytes] },
      { agent: 'boardId' },
      "The board's unique ID, as the option --board-id takes it; empty if it has none.",
    ),
    object(
      12,
      'dot3AgentAppRestarts',
      COUNTER32,
      { agent: 'appRestarts' },
      'Times that the application crashed or worked too long, and was restarted.',
    ),
    object(
      13,
      'dot3AgentAppState',
      oneOf(AppState),
      { agent: 'appState' },
      'How the application is. It is crashing for ten minutes after each crash. It is heldBack if the board came up without it, after several restarts in a row.',
    ),
    object(
      14,
      'dot3AgentObjectsIdentity',
      GAUGE,
      { agent: 'objectsIdentity' },
      "A checksum of the names, OIDs and meanings of the user's own objects; 0 if the configuration gives none.",
    ),
    object(
      15,
      'dot3AgentStoresLeft',
      GAUGE,
      { agent: 'storesLeft' },
      'How many Sets the budget for the wear of flash would now let the agent store. It grows again with time. At 0 such Sets get resourceUnavailable.',
    ),
  ],
};

const wayOut: Group = { modules: [MODULE], oid: `${AGENT_ROOT}.7`, objects: WAY_OUT_OBJECTS };

const portTable: Group = {
  modules: [MODULE],
  oid: `${AGENT_ROOT}.2.1`,
  table: {
    name: 'dot3PortTable',
    description: 'What each port really is.',
    index: ['ifIndex'],
    rows: 'port',
  },
  objects: [
    object(1, 'dot3PortChip', oneOf(Chip), { port: 'chip' }, 'The chip.'),
    object(
      2,
      'dot3PortMeasured',
      bitsOf(Counter),
      { port: 'measuredBits' },
      'The counters that the port really measures. The others have no instance, but for those of RFC 1284, which read 0.',
    ),
    object(
      3,
      'dot3PortFunctions',
      bitsOf(enumeration(Object.keys(Capability))),
      { port: 'functionBits' },
      'What the port can do and detect.',
    ),
    object(
      4,
      'dot3PortUndoRemaining',
      GAUGE,
      { port: 'undoRemaining' },
      'Time until an unconfirmed Set is undone; 0 if there is none.',
      SECONDS,
    ),
    object(5, 'dot3PortUndos', COUNTER32, { port: 'undos' }, 'Times that a Set was undone.'),
    counter32(6, 'dot3PortChipResets', 'chipResets'),
    object(
      7,
      'dot3PortCableFault',
      oneOf(CableFault),
      { port: 'cableFault' },
      'What the last TDR test found.',
      { needs: 'tdr' },
    ),
    object(
      8,
      'dot3PortCableFaultDistance',
      GAUGE,
      { port: 'cableDecimetres' },
      'How far along the cable it is.',
      { needs: 'tdr', units: 'decimetres' },
    ),
    object(
      9,
      'dot3PortNeighbour',
      displayString(NeighbourLimit.labelLength),
      { port: 'neighbourLabel' },
      "The name and the port of the neighbour that has been known longest, in printable ASCII. LLDP's come before CDP's. Empty if there is none.",
    ),
    object(
      10,
      'dot3PortNeighbourDuplex',
      oneOf(Duplex),
      { port: 'neighbourDuplex' },
      'The duplex at the far end, by LLDP or CDP. It is unknown unless there is one neighbour, and what it says fits this link.',
    ),
  ],
};

const push: Group = {
  modules: [MODULE],
  oid: PUSH,
  objects: [
    object(
      1,
      'dot3PushFingerprint',
      { type: 'OCTET STRING', size: [0, PushLimit.fingerprintBytes] },
      { admin: 'fingerprint' },
      "The SHA-256 of the running configuration's image, which names its application. Like all of this group, it exists only for an admin.",
    ),
    object(
      2,
      'dot3PushObjectsChecksum',
      GAUGE,
      { admin: 'objectsChecksum' },
      "The CRC-32 of the table of the user's own objects that are served; 0 if there are none.",
    ),
    object(
      3,
      'dot3PushState',
      oneOf(PushState),
      { admin: 'pushState' },
      'Where the running configuration came from, or how far a push has got. After wentBack, the one before the last push runs.',
    ),
    object(
      4,
      'dot3PushSession',
      GAUGE,
      { admin: 'pushSession' },
      'The number that the next push must name. It is random at each start, and serves once.',
    ),
    object(
      5,
      'dot3PushRefusal',
      oneOf(PushRefusal),
      { admin: 'pushRefusal' },
      'Why the last push was refused, or why the board went back from it.',
    ),
    object(
      PUSH_REQUEST_ARC,
      'dot3PushRequest',
      { type: 'OCTET STRING', size: [0, PushRequest.size + PushLimit.pieceBytes] },
      { admin: 'pushRequest' },
      'Takes the steps of dot3 push, each alone in its Set. It reads as empty.',
      writes('push'),
    ),
  ],
};

const chipNodes = Object.entries(Chip).map(([chip, arc]) => {
  const name = `dot3Chip${chip.charAt(0).toUpperCase()}${chip.slice(1)}`;
  return [name, `${CHIPS}.${arc}`] as const;
});

export const agentCatalogue: Catalogue = {
  modules: [
    {
      name: MODULE,
      description: 'The dot3 agent, and what its ports really measure.',
      identity: { name: 'dot3AgentMIB', oid: AGENT_ROOT },
      nodes: {
        dot3Agent: scalars.oid,
        dot3Chips: CHIPS,
        ...Object.fromEntries(chipNodes),
        dot3Product: PRODUCT,
        dot3Push: PUSH,
        dot3Network: wayOut.oid,
      },
    },
  ],
  groups: [scalars, portTable, push, wayOut],
  notifications: [],
};

/** The calls between a host and the core. All arguments and results are 32-bit integers. */
import { IpLimit } from './ip.ts';
import { alignUp, bytes, enumeration, record } from './layout.ts';

export const Limit = {
  datagramBytes: 1472,
  /** What an Ethernet frame holds after the longer header of IPv6. */
  datagram6Bytes: 1452,
  frameBytes: 1518,
  ports: 16,
  valueBytes: 255,
  boardIdBytes: 8,
  /** The longest state record: its header, the system texts, and every port's settings. */
  stateBytes: 3600,
  /** Of that record, what the values of the user's own objects and their OIDs may take. */
  storedBytes: 1024,
  /** In a value or an index of the user's own objects. */
  arcs: 48,
  /** Of any import, of the core or of an application. */
  importArguments: 6,
} as const;

/** Of a table with an index of its own. Each row takes its head and a word for each arc. */
export const RowLimit = {
  rows: 1000,
  /** Slots beyond its rows, so that one that has been removed is not overwritten at once. */
  spare: 2,
  headWords: 2,
} as const;

export const Engine = enumeration(['wasm3', 'aot', 'v8'], 1);

/** The host fills in the fields that an export reads, then calls it with no arguments. */
export const Exchange = record({
  now: 'u32', // every export: a free-running clock, in centiseconds
  requestLength: 'u32', // receive, frame: the true length; only what fits is copied in
  sourceAddress: 'u32', // receive
  arrivalPort: 'u32', // receive, frame: the ifIndex that carried it, or 0 when out of band
  broadcast: 'u32', // receive: 1 when it was sent to a broadcast or multicast address
  localAddress: 'u32', // tick: for the agent-addr of v1 traps
  heapPeakBytes: 'u32', // tick: 0 when the host does not measure it
  stackPeakBytes: 'u32', // tick: likewise
  memoryBytes: 'u32', // start: the size of linear memory
  portCount: 'u32', // start
  engine: 'u32', // start
  restarts: 'u32', // start: how often the core has trapped; above 0 it sends warmStart
  notification: 'u32', // notify: the position among the user's notifications
  notificationRow: 'u32', // notify: the index for its table objects
  boardId: bytes(Limit.boardIdBytes, 4), // start: all zero when the host has none
  hasIpStack: 'u32', // start: 1 when `ipEntry` and `ipNumber` have something to say
  overIpv6: 'u32', // receive: 1 when the source is `sourceAddress6`
  sourceAddress6: bytes(IpLimit.ipv6Bytes, 4),
  milliseconds: 'u32', // every export: the same clock as `now`
  lostRecords: 'u32', // by `readState`: how many newer records the store may have lost
  appEngine: 'u32', // choose, start: an AppEngine
  appCodeChecksum: 'u32', // choose, start: of the one application that is compiled in
  appMemoryBytes: 'u32', // choose, start: likewise
  usablePins: bytes(BigUint64Array.BYTES_PER_ELEMENT, 4), // start: a bit for each GPIO that an application may use
});

/** The values of dot3AgentAppState. */
export const AppState = enumeration(['none', 'running', 'crashing', 'cannotRun', 'heldBack'], 1);

export const AppEngine = enumeration(['none', 'any', 'compiledIn']);

/** What `choose` has decided for this boot. The host keeps it, and puts it back before `start`. */
export const Plan = record({
  pushState: 'u32', // a PushState, or 0 before `choose`
  pushRefusal: 'u32', // why the board went back
  trialMilliseconds: 'u32', // above 0 on trial: the host restarts the board after that time
  configOffset: 'u32', // in the slots, or 0 for what was provisioned
  configLength: 'u32',
  appOffset: 'u32', // in the slots
  appLength: 'u32', // 0 unless there is an application that can run
  appTableLength: 'u32',
});

/** An application's call of one of its imports, while the core serves it. */
export const AppRequest = record({
  steps: 'u32', // that are left to the application
  call: 'u32', // its position in APP_IMPORTS
  isRefused: 'u32', // 1 when the host must stop the application
  isEarly: 'u32', // 1 before its start-up code has run, when a trap is no crash and is not logged
  arguments: bytes(Limit.importArguments * Uint32Array.BYTES_PER_ELEMENT, 4),
});

const EXCHANGE_ADDRESS = 16;
const PLAN_ADDRESS = EXCHANGE_ADDRESS + Exchange.size;
const APP_REQUEST_ADDRESS = PLAN_ADDRESS + Plan.size;
export const Address = {
  exchange: EXCHANGE_ADDRESS,
  plan: PLAN_ADDRESS,
  appRequest: APP_REQUEST_ADDRESS,
  request: alignUp(APP_REQUEST_ADDRESS + AppRequest.size, 16),
} as const;

/**
 * - `choose` fills in the Plan, and returns a StartStatus. It runs once in each boot, on fresh
 *   memory of `Memory.choiceBytes`, since the memory that the agent needs depends on its choice.
 * - `start` returns a StartStatus. It runs once, on fresh memory.
 * - `receive` returns 0, or the reply as `address << 16 | length`, valid until the next call.
 * - `tick` is due every `Timing.tickMilliseconds`; gaps of up to a day are safe.
 * - `notify` returns 1 if the notification was queued.
 * - `frame` is given a frame of LLDP or CDP, tag and all, in place of a request. It returns 1 if it took it.
 * - `appCall` serves the AppRequest, and returns its result. It is called from inside `appRun`.
 */
export const Export = enumeration([
  'start',
  'receive',
  'tick',
  'notify',
  'frame',
  'choose',
  'appCall',
]);
export const Reply = { addressShift: 16, lengthMask: 0xffff } as const;
export const Timing = { tickMilliseconds: 100 } as const;

/** Each start stores engine boots, so a core that keeps trapping must not restart at full speed. */
export const TrapStreak = { limit: 3, gapMilliseconds: 60_000, pauseMilliseconds: 10_000 } as const;

/**
 * After `stateDamaged`, `stateTooNew` and `stateNotStored` the agent runs, but it cannot know a
 * safe engine boots, so authenticated SNMPv3 is locked. After the first two it also leaves the
 * stored record alone, so a Set of a stored value fails. After any other error it does not run.
 */
export const StartStatus = enumeration([
  'ok',
  'stateDamaged',
  'stateTooNew',
  'stateNotStored',
  'configDamaged',
  'configTooNew',
  'objectsDamaged',
  'badPorts',
  'noMemory',
  'otherBoard',
  'appFailedOnTrial',
]);

/**
 * Where the core can read, besides its own `memory`. During `choose`, `config` and `app` are what was
 * provisioned; after it they are what runs. `objects` is the table of those that the firmware has in
 * C. The last two are flash, and are empty on a board that takes no pushes.
 */
export const Region = enumeration(['memory', 'config', 'objects', 'app', 'configSector', 'slots']);
export const FlashSize = { pageBytes: 256, sectorBytes: 4096 } as const;

/**
 * The budget for Sets, in pages of the journal. Eight sectors of 100,000 erases each can take
 * 12.8 million, and a page in every 30 s is 10.5 million in ten years.
 */
export const Wear = {
  bytesOfPage: 240,
  secondsOfPage: 30,
  /** A board that has rested stores this many Sets at once. */
  burst: 500,
  /** No Set is stored after this many pages. The rest are for engine boots. */
  pagesOfLife: 11_500_000,
} as const;

/**
 * What `appRows` is asked, of a table with an index of its own. Each but `read` and `clear` is given an
 * index. `seek` and `find` return a row or 0, `add` and `remove` 1 on success, and `read` as `objectRead`.
 */
export const RowCommand = enumeration(['seek', 'read', 'find', 'add', 'remove', 'clear']);

/**
 * What `objectWrite` is asked. An undo is a `commit` of the value read before.
 *
 * A table with an index of its own has a number among the objects. To `seek` in it gives the first
 * row at or after an index, from 1 to 65534, or 0 for none. To read it gives a row's index.
 */
export const WritePhase = enumeration(['test', 'commit', 'seek']);

/** What a user's `test` callback may answer; the numbers are SNMP's error-status. */
export const WriteResult = {
  ok: 0,
  genErr: 5,
  wrongValue: 10,
  inconsistentValue: 12,
  resourceUnavailable: 13,
  commitFailed: 14,
} as const;

export const IMPORT_MODULE = 'host';

/**
 * The imports and their parameters. Each returns an integer (0 where nothing is said). `port`
 * counts from 0. The host checks every address and length against linear memory.
 */
export const IMPORTS = {
  /** Returns the Region's length, having copied these bytes of it if it has them all. */
  read: ['region', 'offset', 'address', 'length'],
  /** Copies the state record, if it fits. Returns its length (0 for none), or -1 on failure. */
  readState: ['address', 'capacity'],
  /** Replaces the state record, atomically and durably. Returns 1 on success. */
  writeState: ['address', 'length'],
  /** Returns the CRC-32 (IEEE 802.3). */
  checksum: ['region', 'offset', 'length'],
  /**
   * Sends a notification from the agent's UDP port. `to` is an IPv4 address, or where one of IPv6
   * lies. Returns 0 while there is no network.
   */
  send: ['address', 'length', 'isIpv6', 'to', 'toPort'],
  random: ['address', 'length'],
  /** Writes the whole HMAC; the key is as long as the hash. Returns 1 on success. */
  hmac: ['algorithm', 'keyAddress', 'address', 'length', 'digestAddress'],
  /** AES-128 or AES-256 in CFB128 mode, in place. Returns 1 on success. */
  cipher: ['encrypt', 'keyAddress', 'keyBytes', 'ivAddress', 'address', 'length'],
  /** Writes a PortDescription. Its name may be empty. */
  portDescribe: ['port', 'address'],
  /** Writes a CounterDelta for each counter that moved since the last call. Returns how many. */
  portTakeCounters: ['port', 'address'],
  /** Returns a clause 22 register, or -1 when the chip does not answer. */
  phyRead: ['port', 'register'],
  phyWrite: ['port', 'register', 'value'],
  /** Returns the Mode that the PHY has resolved. Asked only while BMSR shows a link. */
  phyMode: ['port'],
  /** `mode` is Mode.none while the link is down. Called at start and on each change. */
  macConfigure: ['port', 'flags', 'mode', 'slowProtocolLimit'],
  /** Takes a TestCommand and returns a TestAnswer. */
  portTest: ['port', 'command'],
  /**
   * Reads a user's object; `row` is 0 for a scalar. A number is 8 bytes, little-endian and
   * sign-extended, and so are an IPv4 address and a float's bits. A string is up to `valueBytes`. An
   * OID or an index is 4 bytes for each arc. Returns the length, -1 when there is no such instance,
   * or -2 on failure.
   */
  objectRead: ['object', 'row', 'address'],
  /** Tests or commits a value in the same form. Returns a WriteResult. */
  objectWrite: ['object', 'row', 'phase', 'address', 'length'],
  /** Writes the plain hash of an AuthAlgorithm. Returns 1 on success. */
  hash: ['algorithm', 'address', 'length', 'digestAddress'],
  /** Sends a frame, without FCS. Returns 1 if it left. */
  portTransmit: ['port', 'address', 'length'],
  /** Writes the IpEntry at a position, from 0, of an IpList. Returns 0 after the last. */
  ipEntry: ['list', 'position', 'address'],
  /** Writes an IpNumber of IPv4, or of IPv6, as 4 bytes. Returns 0 if the stack has none. */
  ipNumber: ['number', 'ofIpv6', 'address'],
  /** Writes to erased flash, or clears further bits. Returns 1 if it then reads back alike. */
  program: ['region', 'offset', 'address', 'length'],
  /** Erases a sector. Returns 1 if it then reads as erased. */
  erase: ['region', 'offset'],
  /**
   * Keeps a PushState in the Plan, and restarts the board after that time, or never for 0. The host
   * holds both, so that a board whose core crashes still goes back.
   */
  scheduleRestart: ['pushState', 'milliseconds'],
  /** Logs two Messages and a text as one line. */
  log: ['message', 'reason', 'address', 'length'],
  /** Gives the Plan's application fresh memory, having made room for it if need be. Returns 0 if it cannot run. */
  appReset: [],
  /** Runs an AppExport, and writes its result. Returns 0 if the application trapped or was refused. */
  appRun: ['appExport', 'resultAddress'],
  /** Copies to or from the application's memory. Returns 0 if that is out of its bounds. */
  appCopy: ['toApp', 'appAddress', 'address', 'length'],
  /** Takes a RowCommand. `table` counts the application's indexed tables from 0. */
  appRows: ['command', 'table', 'row', 'address', 'length'],
  /** Has the board serve the AppRequest. The two buffers lie in the application's memory. */
  peripheral: ['outAddress', 'outLength', 'inAddress', 'inLength'],
} as const;
export type ImportName = keyof typeof IMPORTS;

export const ObjectRead = { absent: -1, failed: -2 } as const;

const BASE_BYTES = 25600;

/**
 * Linear memory to give the core: `baseBytes + portBytes * ports`, plus the configuration image,
 * `objectsFactor` times the user's dispatch table, and room for LLDP's neighbours; but no more than
 * `maxBytes`. A test checks that this is enough.
 */
export const Memory = {
  baseBytes: BASE_BYTES,
  choiceBytes: BASE_BYTES + FlashSize.sectorBytes,
  portBytes: 2048,
  objectsFactor: 2,
  neighbourBytesOfPort: 2048,
  mostNeighbourBytes: 8192,
  maxBytes: 65536,
} as const;

export function linearMemoryBytes(ports: number, configBytes: number, objectsBytes = 0): number {
  const variable = configBytes + Memory.objectsFactor * objectsBytes;
  const neighbours = Math.min(Memory.neighbourBytesOfPort * ports, Memory.mostNeighbourBytes);
  const wanted = Memory.baseBytes + Memory.portBytes * ports + variable + neighbours;
  return Math.min(wanted, Memory.maxBytes);
}

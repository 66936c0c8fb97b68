/** Reads a device: whatever it has of IF-MIB, the Ethernet-like MIBs, MAU-MIB and dot3's own. */
import { UserError } from '../../../lib/user-error.ts';
import { MAX_INTEGER } from '../../catalogue/declare.ts';
import { oidOf } from '../../catalogue/index.ts';
import type { Client } from '../../manager/client.ts';
import { findEnterprise } from '../../manager/objects.ts';
import { Reader } from '../../manager/reader.ts';
import { AGENT_FINDINGS } from '../judge/agent-findings.ts';
import {
  COUNTER_NAMES,
  OCTETS,
  sourceOf,
  TICKS_PER_SECOND,
  TICKS_WRAP,
  type AgentValues,
  type CounterName,
  type DeviceReading,
  type PortReading,
} from '../reading.ts';
import { believable } from './doubts.ts';
import { withKinds } from './kinds.ts';
import { excludePorts, labelled, selectPorts } from './names.ts';
import { withNeighbours } from './neighbours.ts';
import {
  BASELINE_COLUMNS,
  counterOf,
  DIRECTORY_COLUMNS,
  isEthernet,
  hasNoType,
  portOf,
  STATE_COLUMNS,
} from './port.ts';
import { Tables, type Survey } from './tables.ts';
import { readWayOut } from './way-out.ts';

export interface Selection {
  /** Indexes, names, ranges or patterns. With none, every Ethernet port is read. */
  readonly interfaces?: readonly string[];
  readonly exclude?: readonly string[];
}

type Identity = Omit<DeviceReading, 'ports' | 'enterprise' | 'agent'> & {
  readonly objectId?: string;
};

/** What a baseline leaves for the readings of its sample. */
interface Plan {
  readonly survey: Survey;
  /** The ports that were named. */
  readonly chosen?: readonly number[];
  /** The counters whose best object served on every port, so that the others can be left out. */
  readonly settled: readonly CounterName[];
}

interface Loaded {
  readonly tables: Tables;
  readonly plan: Plan;
}

const CLOCK = ['sysObjectID', 'sysUpTime'];
const DESCRIPTION = ['sysName', 'sysDescr', 'sysLocation', 'snmpEngineTime'];

const JUDGED = AGENT_FINDINGS.flatMap(({ state, event }) => [
  state?.object ?? [],
  event?.object ?? [],
]);
const AGENT_SCALARS = [...new Set(JUDGED.flat()), 'dot3AgentObjectsIdentity'];

const objectsOf = (name: CounterName): readonly string[] => sourceOf(name).objects;
const MAIN_COUNTERS = COUNTER_NAMES.filter((name) => !sourceOf(name).insteadOf);

function uptimeOf(ticks: number | undefined, engineSeconds = 0): number | undefined {
  if (ticks === undefined) return undefined;
  const wraps = Math.round((engineSeconds * TICKS_PER_SECOND - ticks) / TICKS_WRAP);
  return (ticks + Math.max(wraps, 0) * TICKS_WRAP) / TICKS_PER_SECOND;
}

function portsIn(tables: Tables, indexes: readonly number[]): PortReading[] {
  return labelled(indexes.map((ifIndex) => portOf(ifIndex, tables.row(ifIndex))));
}

function settledIn(tables: Tables): CounterName[] {
  const rows = tables.indexes().map((ifIndex) => tables.row(ifIndex));
  return MAIN_COUNTERS.filter((name) => {
    const used = rows.flatMap((row) => counterOf(row, name) ?? []);
    return used.every(({ bits }) => bits === 64) && used.some(({ count }) => count > 0);
  });
}

function isIndex(word: string): boolean {
  return /^[1-9]\d*$/.test(word) && Number(word) <= MAX_INTEGER;
}

export class DeviceReader {
  private readonly reader: Reader;
  private plan: Plan | undefined;

  constructor(
    client: Client,
    private readonly selection: Selection = {},
  ) {
    this.reader = new Reader(client);
  }

  /** Only what later growth is measured from. The readings after it take the same ports. */
  async baseline(): Promise<DeviceReading> {
    this.plan = undefined;
    const { identity, tables, plan } = await this.load(CLOCK, BASELINE_COLUMNS);
    this.plan = { ...plan, settled: settledIn(tables) };
    const agent = await this.readAgent(plan.survey);
    return { ...identity, agent, ports: portsIn(tables, tables.indexes()) };
  }

  /** After a baseline: only the octets, which show whether the agent caches its counters. */
  async glance(): Promise<DeviceReading> {
    const { survey, chosen, settled } = this.plan!;
    const identity = await this.identify(CLOCK);
    const tables = new Tables(this.reader, survey, chosen);
    await tables.load(
      OCTETS.flatMap((name) => objectsOf(name).slice(0, settled.includes(name) ? 1 : undefined)),
    );
    return { ...identity, agent: {}, ports: portsIn(tables, tables.indexes()) };
  }

  async read(): Promise<DeviceReading> {
    const { identity, tables, plan } = await this.load([...CLOCK, ...DESCRIPTION], STATE_COLUMNS);
    const found = plan.chosen ? portsIn(tables, plan.chosen) : this.ethernetIn(tables);
    const ports = believable(await withKinds(this.reader, found, tables));
    const { enterprise } = plan.survey;
    const all = await withNeighbours(this.reader, ports, enterprise !== undefined);
    const agent = await this.readAgent(plan.survey);
    return {
      ...identity,
      enterprise,
      agent,
      network: enterprise ? await readWayOut(this.reader, enterprise) : undefined,
      ports: excludePorts(all, this.selection.exclude ?? []),
      unreadable: [...this.reader.unreadable],
    };
  }

  private async load(
    scalars: readonly string[],
    columns: readonly string[],
  ): Promise<Loaded & { identity: Identity }> {
    await this.reader.begin();
    const identity = await this.identify(scalars);
    if (this.plan) return { identity, ...(await this.loadPlanned(this.plan, columns)) };

    const enterprise = await findEnterprise(this.reader, identity.objectId);
    const whole: Plan = { survey: { enterprise, has: new Map() }, settled: [] };
    const words = this.selection.interfaces ?? [];
    if (words.length === 0) return { identity, ...(await this.loadPlanned(whole, columns)) };
    return { identity, ...(await this.loadNamed(whole, words)) };
  }

  /** A number is tried as an ifIndex first, which needs no walk. */
  private async loadNamed(whole: Plan, words: readonly string[]): Promise<Loaded> {
    if (words.every(isIndex)) {
      const chosen = [...new Set(words.map(Number))];
      const loaded = await this.loadPlanned({ ...whole, chosen });
      if (chosen.every((ifIndex) => isEthernet(loaded.tables.row(ifIndex)))) return loaded;
    }
    const directory = new Tables(this.reader, whole.survey);
    await directory.load(DIRECTORY_COLUMNS);
    const chosen = selectPorts(this.ethernetIn(directory), words).map(({ ifIndex }) => ifIndex);
    return this.loadPlanned({ ...whole, chosen });
  }

  /** Chosen ports cost so little that all their columns are read, whichever were asked for. */
  private async loadPlanned(plan: Plan, columns: readonly string[] = []): Promise<Loaded> {
    const tables = new Tables(this.reader, plan.survey, plan.chosen);
    if (plan.chosen) {
      await tables.load([...COUNTER_NAMES.flatMap(objectsOf), ...STATE_COLUMNS]);
      return { tables, plan };
    }
    // First and alike in every reading, so that a slow device's counters lag its clock equally.
    await tables.load(MAIN_COUNTERS.map((name) => objectsOf(name)[0]!));
    const unsettled = COUNTER_NAMES.filter(
      (name) => !plan.settled.includes(sourceOf(name).insteadOf ?? name),
    );
    await tables.load([...unsettled.flatMap(objectsOf), ...columns]);
    return { tables, plan };
  }

  private async readAgent({ enterprise }: Survey): Promise<AgentValues> {
    if (!enterprise) return {};
    const values = await this.reader.get(
      AGENT_SCALARS.map((name) => oidOf(`${name}.0`, enterprise)),
    );
    return Object.fromEntries(AGENT_SCALARS.map((name, at) => [name, values[at]?.number()]));
  }

  private async identify(scalars: readonly string[]): Promise<Identity> {
    const [objectId, uptime, name, description, location, engineTime] = await this.reader.get(
      scalars.map((scalar) => oidOf(`${scalar}.0`)),
    );
    return {
      objectId: objectId?.oid(),
      name: name?.text() || undefined,
      description: description?.text() || undefined,
      location: location?.text() || undefined,
      uptimeTicks: uptime?.number(),
      uptimeSeconds: uptimeOf(uptime?.number(), engineTime?.number()),
      takenAtSeconds: performance.now() / 1000,
    };
  }

  /** Where no interface says that it is Ethernet, those that say nothing are taken. */
  private ethernetIn(tables: Tables): PortReading[] {
    const all = tables.indexes();
    for (const fits of [isEthernet, hasNoType]) {
      const found = all.filter((ifIndex) => fits(tables.row(ifIndex)));
      if (found.length > 0) return portsIn(tables, found);
    }
    const why = all.length > 0 ? ' among its interfaces' : ': may these credentials see IF-MIB?';
    throw new UserError(`${this.reader.client.name} shows no Ethernet port${why}`);
  }
}

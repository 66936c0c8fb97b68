/** The options that every kind of simulated board takes, and the configuration that they make. */
import { type BoardName, DEFAULT_BOARD, type PortKind, portsOf } from '../../sim/boards.ts';
import { choose } from '../../lib/choose.ts';
import type { EngineName } from '../../sim/agent/types.ts';
import type { Pinout } from '../../sim/peripherals.ts';
import { pinoutOf } from '../../sim/pinouts.ts';
import type { PortInfo } from '../../sim/agent/port.ts';
import { UserError } from '../../lib/user-error.ts';
import {
  type Config,
  hasCredentials,
  MEDIA,
  openConfig,
  parseConfig,
  portProblems,
} from '../config/index.ts';
import { usedGpios } from '../config/pins.ts';
import { ConfigLimit } from '../config/schema.ts';
import { compileApp } from '../app/compile.ts';

export const DEFAULT_COMMUNITY = 'public';
export const DEFAULT_ENGINE: EngineName = 'wasm3';
export const ENGINES: Record<EngineName, EngineName> = { wasm3: 'wasm3', v8: 'v8', aot: 'aot' };

export interface CommonOptions {
  /** Default: `lab`. */
  readonly board?: BoardName;
  /** The ports by ifIndex, in place of the board's own. */
  readonly ports?: readonly PortKind[];
  /** Default: `wasm3`. */
  readonly engine?: EngineName;
  /** The path of a configuration file, or what one would hold. */
  readonly config?: string | object;
  /** Adds a community that may read. Where nothing else gives access, the default is `public`. */
  readonly community?: string;
  /** Adds a community that may read and write. */
  readonly writeCommunity?: string;
  /** Adds receivers of v2c traps. The port defaults to 162. */
  readonly traps?: readonly { readonly address: string; readonly port?: number }[];
  /** Takes the host's rare messages, such as a restart of the core. Default: standard error. */
  readonly log?: (line: string) => void;
}

/** The options, checked and with their defaults. */
export interface Plan {
  readonly ports: readonly PortKind[];
  readonly engine: EngineName;
  readonly config: Config;
  /** False if the default configuration stands in. */
  readonly hasConfig: boolean;
  readonly pinout: Pinout;
  readonly appImage: Uint8Array | undefined;
  readonly log: (line: string) => void;
  mediumOf(ifIndex: number): number | undefined;
  checkPorts(ports: PortInfo[]): void;
}

/** A community that the configuration has already keeps its restrictions. */
function grant(config: Config, name: string | undefined, access: 'read' | 'write'): Config {
  if (name === undefined) return config;
  if (name === '' || Buffer.byteLength(name) > ConfigLimit.nameBytes) {
    throw new UserError(`a community must be 1 to ${ConfigLimit.nameBytes} bytes long`);
  }
  if (config.v3Only) {
    throw new UserError('the configuration sets v3Only, so no community can be added to it');
  }
  const known = config.communities.find((community) => community.name === name);
  if (known?.access === 'write') return config;
  const others = config.communities.filter((community) => community !== known);
  return { ...config, communities: [...others, { ...known, name, access }] };
}

function withOptions(base: Config, options: CommonOptions): Config {
  const reader = options.community ?? (hasCredentials(base) ? undefined : DEFAULT_COMMUNITY);
  const config = grant(grant(base, reader, 'read'), options.writeCommunity, 'write');
  const community = options.community ?? DEFAULT_COMMUNITY;
  const added = (options.traps ?? []).map((target) => ({ ...target, community }));
  return parseConfig({ ...config, targets: [...config.targets, ...added] });
}

export async function planOf(options: CommonOptions): Promise<Plan> {
  const { board = DEFAULT_BOARD } = options;
  const boardPorts = portsOf(board);
  const { config, refuse } = openConfig(options.config ?? { system: { name: `dot3-${board}` } });
  return {
    ports: options.ports ?? boardPorts,
    engine: choose('engine', options.engine ?? DEFAULT_ENGINE, ENGINES),
    config: withOptions(config, options),
    hasConfig: options.config !== undefined,
    pinout: pinoutOf(board, config.pins && usedGpios(config.pins)),
    appImage: (await compileApp({ config, refuse }))?.image,
    mediumOf(ifIndex) {
      const medium = config.ports.find((port) => port.ifIndex === ifIndex)?.medium;
      return medium && MEDIA[medium];
    },
    checkPorts: (ports) => refuse(portProblems(config, ports)),
    log: options.log ?? ((line) => console.error(`dot3: ${line}`)),
  };
}

const ENGINE_ID_DIGITS = 64;
const NUMBER_DIGITS = 4;

/** The configuration of one board of a fleet: its number ends its name and its engine ID. */
export function numbered(config: Config, number: number): Config {
  const suffix = `-${number}`;
  const characters = [...(config.system.name || 'dot3')];
  while (Buffer.byteLength(characters.join('') + suffix) > ConfigLimit.systemTextBytes) {
    characters.pop();
  }
  const engineId = config.engineId
    ?.slice(0, ENGINE_ID_DIGITS - NUMBER_DIGITS)
    .concat(number.toString(16).padStart(NUMBER_DIGITS, '0'));
  return { ...config, system: { ...config.system, name: characters.join('') + suffix }, engineId };
}

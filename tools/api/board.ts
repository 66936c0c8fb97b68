/** What a board on a UDP port and a board without one have in common. */
import type { SimulatedBoard } from '../../sim/board.ts';
import { settle } from '../../sim/commands/index.ts';
import type { PortInfo } from '../../sim/agent/port.ts';
import { UserError } from '../../lib/user-error.ts';
import type { Config } from '../config/index.ts';
import type { BoardObjects, MemoryObjects, Row } from './memory-objects.ts';
import { parseValue } from '../objects/values.ts';

export const OBJECT_COMMANDS = {
  set: {
    usage: 'set NAME[.INDEX] VALUE',
    summary: 'change one of your own objects, and make its row',
  },
  remove: { usage: 'remove NAME.INDEX', summary: 'remove a row of one of your own tables' },
  notify: { usage: 'notify NAME[.INDEX]', summary: 'raise one of your own notifications' },
};

/** Unlike the other commands, these keep their letters' case and take the rest of the line. */
const OBJECT_COMMAND = /^(set|remove|notify)(?:\s+([^\s.]+)(?:\.(\S*))?(?:\s+(.*))?)?$/i;

export interface Assembly {
  readonly internals: SimulatedBoard;
  readonly config: Config;
  readonly engineId: Uint8Array;
  readonly objects: MemoryObjects;
}

export abstract class BaseBoard {
  /** With the options merged in, and the defaults filled in. A push does not change it. */
  readonly config: Config;
  readonly engineId: Uint8Array;
  /** The cables, ports and agent inside. Unlike the rest, these may change between releases. */
  readonly internals: SimulatedBoard;
  readonly #objects: MemoryObjects;

  constructor({ internals, config, engineId, objects }: Assembly) {
    this.internals = internals;
    this.config = config;
    this.engineId = engineId;
    this.#objects = objects;
  }

  /** The Ethernet ports: ifIndex 1 is the first. */
  get ports(): PortInfo[] {
    return this.internals.ports.map(({ info }) => info);
  }

  /** The objects that the configuration declares. */
  get objects(): BoardObjects {
    return this.#objects;
  }

  /** How often the core has trapped and been restarted. */
  get restarts(): number {
    return this.internals.agent.restarts;
  }

  /** Raises a notification that the configuration declares. False: it was not queued. */
  notify(name: string, row: Row = 0): boolean {
    return this.internals.notify(...this.#objects.notification(name, row));
  }

  /**
   * Runs a command such as `unplug 1`, and resolves once its effect shows over SNMP. A mistake
   * rejects with a UserError and changes nothing.
   */
  async command(line: string): Promise<void> {
    const [, verb, name, row = '0', text = ''] = OBJECT_COMMAND.exec(line.trim()) ?? [];
    if (verb === undefined) return this.internals.command(line);
    const command = verb.toLowerCase() as keyof typeof OBJECT_COMMANDS;
    if (name === undefined || (command !== 'set' && text !== '')) {
      throw new UserError(`usage: ${OBJECT_COMMANDS[command].usage}`);
    }
    if (command === 'set') {
      this.#objects.set(name, parseValue(this.#objects.declaration(name), text), row);
    } else if (command === 'remove') {
      this.#objects.remove(name, row);
    } else if (this.notify(name, row)) {
      await settle(this.internals);
    } else {
      throw new UserError('the notification was not queued: there is no target, or no room');
    }
  }
}

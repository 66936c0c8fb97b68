/** Runs a TDR test by ifTestTable's protocol (RFC 2863), on a link that may drop meanwhile. */
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../lib/user-error.ts';
import { oidOf } from '../catalogue/index.ts';
import { MAX_INTEGER } from '../catalogue/declare.ts';
import { TestStatus } from '../catalogue/values.ts';
import { integer, objectId, octets, statusNumber, type Value as NewValue } from '../codec/index.ts';
import type { Client } from '../manager/client.ts';
import { NoAnswer, Refusal } from '../manager/errors.ts';
import { labelOf } from '../manager/objects.ts';
import type { Value } from '../manager/value.ts';

export interface CableResult {
  /** `fault` is one whose kind the device does not tell. */
  readonly cable: 'ok' | 'open' | 'short' | 'fault' | 'unknown';
  readonly metres?: number;
  /** Given where the distance comes from dot3TestTdrValue's coarse ticks. */
  readonly uncertaintyMetres?: number;
  /** Why the result is unknown. */
  readonly reason?: string;
}

interface TestRow {
  readonly id: number;
  readonly inUse: boolean;
  readonly owner?: string;
  readonly result?: string;
  readonly code?: string;
  /** Read in the same request as `id`, which shows whose test they belong to. */
  readonly ticks?: Value;
  readonly fault?: Value;
  readonly decimetres?: Value;
}

const POLL_MILLISECONDS = 200;
/** Half of what a signal covers in 100 ns, at two thirds of the speed of light. */
const METRES_PER_TICK = 10;
const DECIMETRES_PER_METRE = 10;

const NOT_ALLOWED = [
  statusNumber('noAccess'),
  statusNumber('notWritable'),
  statusNumber('authorizationError'),
  statusNumber('noSuchName'), // SNMPv1's word for all three
];
const LOST_RACE = [statusNumber('inconsistentValue'), statusNumber('badValue')];

const REASONS: Readonly<Record<string, string>> = {
  notSupported: 'this port has no TDR',
  unAbleToRun: 'the port cannot run the test in its present state',
  aborted: 'the test was aborted',
};

export class CableTest {
  private readonly owner = `dot3 on ${hostname()} ${randomUUID().split('-')[0]}`;
  private deadline = 0;

  constructor(
    /** It must not retry: a repeated Set would start the test twice. */
    private readonly client: Client,
    private readonly ifIndex: number,
    private readonly enterprise: string | undefined,
    /** How long to wait for the table, and then for the result. */
    private readonly waitSeconds: number,
  ) {}

  async run(): Promise<CableResult> {
    const id = await this.acquire();
    return this.interpret(await this.perform(id));
  }

  private oid(name: string): string {
    return oidOf(`${name}.${this.ifIndex}`, this.enterprise);
  }

  private startWaiting(): void {
    this.deadline = performance.now() + this.waitSeconds * 1000;
  }

  private async pause(otherwise: UserError): Promise<void> {
    if (performance.now() > this.deadline) throw otherwise;
    await sleep(POLL_MILLISECONDS);
  }

  /** Keeps asking: the test takes the link down, and our requests may cross that link. */
  private async read(): Promise<TestRow> {
    const standard = ['ifTestId', 'ifTestStatus', 'ifTestOwner', 'ifTestResult', 'ifTestCode'];
    const own = this.enterprise ? ['dot3PortCableFault', 'dot3PortCableFaultDistance'] : [];
    const oids = [...standard, 'dot3TestTdrValue', ...own].map((name) => this.oid(name));
    for (;;) {
      try {
        const [lock, status, owner, result, code, ticks, fault, decimetres] =
          await this.client.get(oids);
        const id = lock?.number();
        if (id === undefined) throw new UserError('the device offers no tests for this port');
        return {
          id,
          inUse: status?.number() === TestStatus.inUse,
          owner: owner?.text(),
          result: labelOf('ifTestResult', result),
          code: code?.oid(),
          ...{ ticks, fault, decimetres },
        };
      } catch (error) {
        if (!(error instanceof NoAnswer)) throw error;
        await this.pause(new NoAnswer(`${this.client.name} stopped answering during the test`));
      }
    }
  }

  /** A lost reply or a lost race is no failure: the next reading shows what happened. */
  private async trySet(...varbinds: [string, NewValue][]): Promise<void> {
    try {
      await this.client.set(varbinds.map(([name, value]) => ({ oid: this.oid(name), ...value })));
    } catch (error) {
      if (error instanceof NoAnswer) return;
      if (!(error instanceof Refusal)) throw error;
      if (NOT_ALLOWED.includes(error.status)) {
        throw new UserError('a cable test needs a community or user that may write');
      }
      if (!LOST_RACE.includes(error.status)) throw error;
    }
  }

  /** Returns the value of ifTestId that marks the row as ours. */
  private async acquire(): Promise<number> {
    this.startWaiting();
    for (;;) {
      let row = await this.read();
      if (!row.inUse) {
        await this.trySet(
          ['ifTestId', integer(row.id)],
          ['ifTestStatus', integer(TestStatus.inUse)],
          ['ifTestOwner', octets(this.owner)],
        );
        const ours = row.id === MAX_INTEGER ? 0 : row.id + 1;
        row = await this.read();
        if (row.inUse && row.id === ours && this.isOurs(row)) return ours;
      }
      const why = row.inUse
        ? `another manager is testing this port: "${row.owner ?? ''}"`
        : 'the device does not hand over its test table; may these credentials write?';
      await this.pause(new UserError(why));
    }
  }

  /** An agent may keep only the start of the owner's name. */
  private isOurs({ owner }: TestRow): boolean {
    return !owner || this.owner.startsWith(owner);
  }

  private async perform(id: number): Promise<TestRow> {
    this.startWaiting();
    let started = false;
    for (;;) {
      if (!started) await this.trySet(['ifTestType', objectId(oidOf('dot3TestTdr'))]);
      const row = await this.read();
      if (row.id !== id) throw new UserError('the result was lost to another test or a restart');
      if (!row.inUse && row.result !== 'inProgress') return row;
      started ||= row.result === 'inProgress';
      await this.pause(new UserError(`the test did not end within ${this.waitSeconds} s`));
    }
  }

  private async interpret(row: TestRow): Promise<CableResult> {
    if (row.result !== 'success') {
      const noStart = row.code === oidOf('dot3ErrorInitError');
      const failure = noStart ? 'the chip could not start the test' : 'the test failed';
      return { cable: 'unknown', reason: REASONS[row.result ?? ''] ?? failure };
    }
    const fault = labelOf('dot3PortCableFault', row.fault);
    if (fault === 'none') return { cable: 'ok' };
    if (fault === 'open' || fault === 'short') {
      const decimetres = row.decimetres?.number();
      return { cable: fault, metres: decimetres && decimetres / DECIMETRES_PER_METRE };
    }
    // RFC 3635 dropped dot3TestTdrValue, and has ifTestCode point at the vendor's own object.
    const pointer = row.code?.startsWith('1.3.') ? row.code : undefined;
    const ticks = (
      row.ticks ?? (pointer ? (await this.client.get([pointer]))[0] : undefined)
    )?.number();
    if (fault !== undefined || ticks === undefined) {
      return { cable: 'unknown', reason: 'the test ran, but gave no result' };
    }
    if (ticks === 0) return { cable: 'ok' };
    return { cable: 'fault', metres: ticks * METRES_PER_TICK, uncertaintyMetres: METRES_PER_TICK };
  }
}

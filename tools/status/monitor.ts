import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '../manager/client.ts';
import { AgentHistory, History } from './history.ts';
import { diagnoseAgent } from './judge/agent.ts';
import { DeviceReader, type Selection } from './read/device.ts';
import { isOurs, type DeviceReading } from './reading.ts';
import { buildReport, type Report } from './report.ts';

export interface MonitorOptions extends Selection {
  readonly judgeTotals?: boolean;
  /** How long a sample may grow while it has nothing to judge. */
  readonly waitSeconds?: number;
  /** Adds the user's own objects to each report. */
  readonly addObjects?: (report: Report, device: DeviceReading) => Promise<Report>;
}

/** A little over the half minute for which the slower agents cache their counters. */
const CACHE_SECONDS = 35;
const LONGEST_PAUSE_SECONDS = 5;
/** Into how many parts the glances divide a sample. */
const LEAST_PARTS = 2;
const MOST_PARTS = 30;

/** Reads one device again and again; each report draws on the readings before it. */
export class Monitor {
  private readonly history = new History();
  private readonly agentHistory = new AgentHistory();
  private readonly reader: DeviceReader;

  constructor(
    private readonly client: Client,
    private readonly options: MonitorOptions = {},
  ) {
    this.reader = new DeviceReader(client, options);
  }

  async poll(glances: readonly DeviceReading[] = []): Promise<Report> {
    const { interfaces = [], judgeTotals = true } = this.options;
    const device = await this.reader.read();
    const observations = this.history.observe(device, glances);
    const { stillSeconds, sawMovement } = this.history;
    const policy = { judgeTotals, expectLink: interfaces.length > 0 };
    const sample = { stillSeconds, isBlind: stillSeconds > 0 && !sawMovement && !judgeTotals };
    const findings = diagnoseAgent(this.agentHistory.observe(device), policy);
    const report = buildReport(this.client.name, device, findings, observations, policy, sample);
    return this.options.addObjects?.(report, device) ?? report;
  }

  /** Two readings this far apart, or for 0 a single one, which has no rates. */
  async sample(seconds: number): Promise<Report> {
    if (seconds === 0) return this.poll();
    const { waitSeconds = CACHE_SECONDS } = this.options;
    const baseline = await this.reader.baseline();
    this.history.observe(baseline);
    this.agentHistory.observe(baseline);
    const deadline = performance.now() + waitSeconds * 1000;
    let report = await this.poll(await this.glanceFor(seconds, baseline));
    let pause = seconds;
    while (report.status === 'unknown' && performance.now() <= deadline) {
      pause = Math.min(pause * 2, LONGEST_PAUSE_SECONDS);
      await sleep(pause * 1000);
      report = await this.poll();
    }
    return report;
  }

  /** Lets the sample pass, with a glance each second to see when the counters change. */
  private async glanceFor(seconds: number, { ports }: DeviceReading): Promise<DeviceReading[]> {
    const start = performance.now();
    const untilShare = (share: number): number =>
      start + share * seconds * 1000 - performance.now();
    const parts = Math.min(Math.max(Math.round(seconds), LEAST_PARTS), MOST_PARTS);
    const glances: DeviceReading[] = [];
    // dot3 has no cache. A slow device gets fewer glances, and not a longer sample.
    for (let part = 1; part < parts && !ports.some(isOurs); part++) {
      if (part > 1 && untilShare(part / parts) < 0) continue;
      await sleep(Math.max(untilShare(part / parts), 0));
      glances.push(await this.reader.glance());
    }
    await sleep(Math.max(untilShare(1), 0));
    return glances;
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '../manager/client.ts';
import { History } from './history.ts';
import { DeviceReader, type Selection } from './read/device.ts';
import { buildReport, type ObjectReport, type Report } from './report.ts';

export interface MonitorOptions extends Selection {
  readonly judgeTotals?: boolean;
  /** How long a sample may grow while it has nothing to judge. */
  readonly waitSeconds?: number;
  /** Reads the user's own objects, for each report. */
  readonly readObjects?: () => Promise<ObjectReport[]>;
}

/** A little over the half minute for which the slower agents cache their counters. */
const CACHE_SECONDS = 35;
const LONGEST_PAUSE_SECONDS = 5;

/** Reads one device again and again; each report draws on the readings before it. */
export class Monitor {
  private readonly history = new History();
  private readonly reader: DeviceReader;

  constructor(
    private readonly client: Client,
    private readonly options: MonitorOptions = {},
  ) {
    this.reader = new DeviceReader(client, options);
  }

  async poll(): Promise<Report> {
    const { interfaces = [], judgeTotals = true } = this.options;
    const device = await this.reader.read();
    const observations = this.history.observe(device);
    const { stoodStill, sawMovement } = this.history;
    const policy = { judgeTotals, expectLink: interfaces.length > 0 };
    const sample = { stoodStill, isBlind: stoodStill && !sawMovement && !judgeTotals };
    const report = buildReport(this.client.name, device, observations, policy, sample);
    const objects = await this.options.readObjects?.();
    return objects ? { ...report, objects } : report;
  }

  /** Two readings this far apart, or for 0 a single one, which has no rates. */
  async sample(seconds: number): Promise<Report> {
    if (seconds === 0) return this.poll();
    const { waitSeconds = CACHE_SECONDS } = this.options;
    this.history.observe(await this.reader.baseline());
    const deadline = performance.now() + waitSeconds * 1000;
    for (let pause = seconds; ; pause = Math.min(pause * 2, LONGEST_PAUSE_SECONDS)) {
      await sleep(pause * 1000);
      const report = await this.poll();
      if (report.status !== 'unknown' || performance.now() > deadline) return report;
    }
  }
}

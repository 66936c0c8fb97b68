import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '../manager/client.ts';
import { History } from './history.ts';
import { readDevice, selectPorts } from './read.ts';
import { buildReport, type Report } from './report.ts';

export interface MonitorOptions {
  /** Indexes or names. With none, every Ethernet port is read. */
  readonly interfaces?: readonly string[];
  readonly judgeTotals?: boolean;
}

/** Reads one device again and again; each report draws on the readings before it. */
export class Monitor {
  private readonly history = new History();

  constructor(
    private readonly client: Client,
    private readonly options: MonitorOptions = {},
  ) {}

  async poll(): Promise<Report> {
    const { interfaces = [], judgeTotals = true } = this.options;
    const whole = await readDevice(this.client);
    const device = { ...whole, ports: selectPorts(whole.ports, interfaces) };
    const policy = { judgeTotals, expectLink: interfaces.length > 0 };
    return buildReport(this.client.name, device, this.history.observe(device), policy);
  }

  /** Two readings this far apart, or for 0 a single one, which has no rates. */
  async sample(seconds: number): Promise<Report> {
    const first = await this.poll();
    if (seconds === 0) return first;
    await sleep(seconds * 1000);
    return this.poll();
  }
}

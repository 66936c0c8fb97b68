/** Columns of a device's per-port tables, looked up by object name and ifIndex. */
import { resolveOid } from '../catalogue/oid.ts';
import type { Client, Column } from '../manager/client.ts';
import { bitLabelsOf, entriesNamed, labelOf } from '../manager/objects.ts';
import type { Value } from '../manager/value.ts';

/** One port's values. */
export class Row {
  constructor(private readonly cells: (name: string) => Column | undefined) {}

  /** The port's rows of a column, by what follows ifIndex in their index. */
  all(name: string): Column | undefined {
    return this.cells(name);
  }

  /** Of a port with several MAUs, the first's. */
  value(name: string): Value | undefined {
    return this.cells(name)?.values().next().value;
  }

  number(name: string): number | undefined {
    return this.value(name)?.number();
  }

  text(name: string): string | undefined {
    return this.value(name)?.text() || undefined;
  }

  label(name: string): string | undefined {
    return labelOf(name, this.value(name));
  }

  bitLabels(name: string): string[] | undefined {
    return bitLabelsOf(name, this.value(name));
  }
}

export class Tables {
  private readonly columns = new Map<string, Map<number, Column>>();

  constructor(
    private readonly client: Client,
    /** Without it, dot3's own objects are not asked for. */
    private readonly enterprise: string | undefined,
  ) {}

  /** Walks these columns; one that the IETF's tree lacks is tried in the IEEE's. */
  async load(names: readonly string[], expectedRows: number): Promise<void> {
    for (const choice of [0, 1]) {
      const wanted = names.flatMap((name) => {
        const oid = entriesNamed(name)[choice]?.oid;
        const foreign = this.enterprise === undefined && oid !== resolveOid(oid ?? '');
        if (!oid || foreign || this.has(name)) return [];
        return [{ name, oid: resolveOid(oid, this.enterprise) }];
      });
      const walked = await this.client.walk(
        wanted.map(({ oid }) => oid),
        expectedRows,
      );
      wanted.forEach(({ name }, position) => this.columns.set(name, byPort(walked[position]!)));
    }
  }

  has(name: string): boolean {
    return Boolean(this.columns.get(name)?.size);
  }

  /** Every ifIndex seen so far, in order. */
  indexes(): number[] {
    const all = [...this.columns.values()].flatMap((column) => [...column.keys()]);
    return [...new Set(all)].sort((left, right) => left - right);
  }

  row(ifIndex: number): Row {
    return new Row((name) => this.columns.get(name)?.get(ifIndex));
  }
}

function byPort(column: Column): Map<number, Column> {
  const ports = new Map<number, Column>();
  for (const [index, value] of column) {
    const [first, ...rest] = index.split('.');
    const cells: Column = ports.get(Number(first)) ?? new Map();
    ports.set(Number(first), cells.set(rest.join('.'), value));
  }
  return ports;
}

/** Columns of a device's per-port tables, looked up by object name and ifIndex. */
import { PortLimit } from '../../../host/abi/port.ts';
import type { Entry } from '../../catalogue/index.ts';
import { resolveOid } from '../../catalogue/oid.ts';
import { bitLabelsOf, entriesNamed, labelOf } from '../../manager/objects.ts';
import type { Column, Reader } from '../../manager/reader.ts';
import type { Value } from '../../manager/value.ts';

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

interface Source {
  readonly name: string;
  readonly oid: string;
  readonly entry: Entry;
}

interface Cell {
  readonly name: string;
  readonly index: string;
  readonly oid: string;
}

function everyCellOf({ name, index, oid }: Cell): Cell[] {
  const counts = Array.from({ length: PortLimit.histogramCells }, (_, cell) => cell + 1);
  return counts.map((count) => ({ name, index: `${index}.${count}`, oid: `${oid}.${count}` }));
}

/** What readings that follow each other closely can share. */
export interface Survey {
  /** Without it, dot3's own objects are not asked for. */
  readonly enterprise: string | undefined;
  /** By OID, whether the device has a column. */
  readonly has: Map<string, boolean>;
}

export class Tables {
  private readonly columns = new Map<string, Map<number, Column>>();

  constructor(
    private readonly reader: Reader,
    private readonly survey: Survey,
    /** Only these ports' rows, at a cost that does not grow with the device. */
    readonly only?: readonly number[],
  ) {}

  /** Reads the columns not yet read; one that the IETF's tree lacks is tried in the IEEE's. */
  async load(names: readonly string[]): Promise<void> {
    for (const choice of [0, 1]) {
      const sources = [...new Set(names)].flatMap((name) => this.sourceOf(name, choice) ?? []);
      await (this.only ? this.loadRows(sources, this.only) : this.loadColumns(sources));
    }
  }

  /** Every ifIndex seen so far, in order. */
  indexes(): number[] {
    const all = [...this.columns.values()].flatMap((column) => [...column.keys()]);
    return [...new Set(all)].sort((left, right) => left - right);
  }

  row(ifIndex: number): Row {
    return new Row((name) => this.columns.get(name)?.get(ifIndex));
  }

  private sourceOf(name: string, choice: number): Source | undefined {
    const entry = entriesNamed(name)[choice];
    if (!entry || this.columns.has(name)) return undefined;
    const { enterprise, has } = this.survey;
    const isOwn = entry.oid !== resolveOid(entry.oid);
    const oid = resolveOid(entry.oid, enterprise);
    return (isOwn && !enterprise) || has.get(oid) === false ? undefined : { name, oid, entry };
  }

  private async loadColumns(sources: readonly Source[]): Promise<void> {
    const walked = await this.reader.walk(sources.map(({ oid }) => oid));
    for (const [position, { name, oid }] of sources.entries()) {
      const column = walked[position]!;
      this.survey.has.set(oid, column.size > 0);
      for (const [index, value] of column) this.put(name, index, value);
    }
  }

  /** Asking first which columns there are spares SNMPv1 a refusal for each that is missing. */
  private async present(sources: readonly Source[]): Promise<Source[]> {
    const { has } = this.survey;
    const unknown = sources.map(({ oid }) => oid).filter((oid) => !has.has(oid));
    const firstRows = await this.reader.firstRows(unknown);
    unknown.forEach((oid, position) => has.set(oid, firstRows[position]!.size > 0));
    return sources.filter(({ oid }) => has.get(oid));
  }

  private async loadRows(sources: readonly Source[], ports: readonly number[]): Promise<void> {
    const present = await this.present(sources);
    const cellsIn = (rows: string): Cell[] =>
      ports.flatMap((ifIndex) =>
        present
          .filter(({ entry }) => entry.group.table?.rows === rows)
          .map(({ name, oid }) => ({ name, index: `${ifIndex}`, oid: `${oid}.${ifIndex}` })),
      );

    // A MAU's index is the device's choice, and many ports have no histogram.
    const indexed = [...cellsIn('mau'), ...cellsIn('collisions')];
    const firstRows = await this.reader.firstRows(indexed.map(({ oid }) => oid));
    for (const [position, { name, index }] of indexed.entries()) {
      for (const [rest, value] of firstRows[position]!) this.put(name, `${index}.${rest}`, value);
    }

    const histograms = cellsIn('collisions').filter(({ name, index }) =>
      this.row(Number(index)).all(name),
    );
    const cells = [...cellsIn('port'), ...histograms.flatMap(everyCellOf)];
    const values = await this.reader.get(cells.map(({ oid }) => oid));
    for (const [position, { name, index }] of cells.entries()) {
      const value = values[position];
      if (value) this.put(name, index, value);
    }
  }

  private put(name: string, index: string, value: Value): void {
    const [first, ...rest] = index.split('.');
    const ports = this.columns.get(name) ?? new Map<number, Column>();
    const cells: Column = ports.get(Number(first)) ?? new Map();
    this.columns.set(name, ports.set(Number(first), cells.set(rest.join('.'), value)));
  }
}

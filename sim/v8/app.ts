/** An application under Node's own WebAssembly engine: the twin of serve.c. */
import { APP_IMPORT_MODULE, AppAddress, AppCall, type AppExport } from '../../host/abi/app.ts';
import { AppLimit, AppMailbox } from '../../host/abi/app.ts';
import { Limit, ObjectRead, WritePhase, WriteResult } from '../../host/abi/core.ts';
import type { UserObjects } from '../agent/types.ts';
import { AppFault, type AppState, createAppImports, OUT_OF_BOUNDS } from './app-imports.ts';
import { arcBytes, arcsIn, Rows } from './rows.ts';
import { type AppOptions, partsOfImage } from '../../host/abi/app-image.ts';

type Exports = Record<keyof typeof AppExport, () => number> & { memory: WebAssembly.Memory };

const PAGE_OF_ZEROS = Buffer.alloc(65536);
const VALUE_ADDRESS = AppAddress.mailbox + AppMailbox.fields.value.offset;

/** Why it trapped. Any other error, such as a board's, is thrown on. */
function trapReason(error: unknown): string {
  if (error instanceof WebAssembly.RuntimeError || error instanceof AppFault) return error.message;
  if (error instanceof RangeError && /call stack/.test(error.message)) return 'stack overflow';
  throw error;
}

export class V8App implements UserObjects {
  readonly table: Uint8Array;
  restarts = 0;
  readonly #state: AppState;
  readonly #memoryBytes: number;
  readonly #instantiate: () => Exports;
  /** Undefined between a trap and the restart. */
  #exports: Exports | undefined;
  #requestSteps = 0;
  #startAt = 0;

  constructor({ image, board }: AppOptions, log: (line: string) => void) {
    const { table, code, tables, firstIndexNumber, memoryBytes } = partsOfImage(image);
    const numbered = tables.map(({ capacity, mostArcs }, position) => {
      return [firstIndexNumber + position, { rows: new Rows(capacity), mostArcs }] as const;
    });
    const counts = { callSteps: 0, i2cHertz: 0, nowMilliseconds: 0 };
    this.table = table;
    this.#memoryBytes = memoryBytes;
    this.#state = {
      board,
      log,
      tables: new Map(numbered),
      notices: [],
      memory: Buffer.of(),
      ...counts,
    };
    const module = new WebAssembly.Module(Uint8Array.from(code));
    const imports = { [APP_IMPORT_MODULE]: createAppImports(this.#state) };
    this.#instantiate = () => new WebAssembly.Instance(module, imports).exports as Exports;
  }

  get isDown(): boolean {
    return !this.#exports;
  }

  /** Before each request and tick of the core. Only a tick has `notify`. */
  prepare(nowMilliseconds: number, notify?: (notification: number, row: number) => void): void {
    this.#state.nowMilliseconds = nowMilliseconds;
    this.#requestSteps = AppLimit.stepsOfRequest;
    if (notify && this.#exports) {
      this.#serve(AppCall.tick, 0, 0);
      for (const notice of this.#state.notices.splice(0)) notify(...notice);
    }
    const isDue = this.#startAt === 0 || (notify && nowMilliseconds >= this.#startAt);
    if (!this.#exports && isDue) this.#start();
    this.#requestSteps = AppLimit.stepsOfRequest;
  }

  read(object: number, row: number, value: Uint8Array): number {
    const rows = this.#state.tables.get(object)?.rows;
    if (rows) {
      const index = arcBytes(rows.indexOf(row) ?? []);
      value.set(index);
      return index.length || ObjectRead.absent;
    }
    const length = this.#serve(AppCall.read, object, row) ?? ObjectRead.failed;
    if (length > 0 && length <= Limit.valueBytes) {
      this.#state.memory.copy(value, 0, VALUE_ADDRESS, VALUE_ADDRESS + length);
    }
    return length;
  }

  write(object: number, row: number, phase: number, value: Uint8Array): number {
    if (phase === WritePhase.seek)
      return this.#state.tables.get(object)?.rows.seek(arcsIn(value)) ?? 0;
    if (!this.#exports) return WriteResult.genErr;
    this.#post('length', value.length);
    this.#state.memory.set(value, VALUE_ADDRESS);
    const what = phase === WritePhase.test ? AppCall.test : AppCall.commit;
    return this.#serve(what, object, row) ?? WriteResult.genErr;
  }

  #post(field: keyof typeof AppMailbox.fields, value: number): void {
    this.#state.memory.writeUInt32LE(value, AppAddress.mailbox + AppMailbox.fields[field].offset);
  }

  #serve(what: number, object: number, row: number): number | undefined {
    if (!this.#exports) return undefined;
    this.#post('call', what);
    this.#post('object', object);
    this.#post('row', row);
    return this.#call(this.#exports, 'serve', AppLimit.stepsOfCall);
  }

  #start(): void {
    for (const { rows } of this.#state.tables.values()) rows.clear();
    const exports = (this.#exports = this.#instantiate());
    this.#state.memory = Buffer.from(exports.memory.buffer, 0, this.#memoryBytes);
    this.#state.i2cHertz = 0;
    this.#requestSteps = AppLimit.stepsOfRequest;
    this.#call(exports, 'start', this.#requestSteps);
    this.#startAt = this.#exports ? 0 : this.#state.nowMilliseconds + AppLimit.pauseMilliseconds;
  }

  /** Undefined if it traps. */
  #call(exports: Exports, name: keyof typeof AppExport, mostSteps: number): number | undefined {
    const steps = (this.#state.callSteps = Math.min(this.#requestSteps, mostSteps));
    try {
      const result = exports[name]();
      // V8 gives whole pages, and so lets pass a write that a board would not.
      const beyond = Buffer.from(exports.memory.buffer, this.#memoryBytes);
      if (!beyond.equals(PAGE_OF_ZEROS.subarray(this.#memoryBytes)))
        throw new AppFault(OUT_OF_BOUNDS);
      return result;
    } catch (error) {
      this.#state.log(`the application crashed and restarts: ${trapReason(error)}`);
      this.#exports = undefined;
      this.restarts++;
      return undefined;
    } finally {
      this.#requestSteps -= steps - this.#state.callSteps;
    }
  }
}

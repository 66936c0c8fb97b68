/** The LAN8742A's time-domain reflectometer, and the MMD registers that tune it. */
import { ChipMisuse, type CableCondition } from '../wire/wire.ts';

const Tdr = { start: 1 << 15, done: 1 << 8, resultShift: 9, mostSteps: 0xff } as const;
const RESULTS = { short: 1, open: 2, ok: 3 } as const;
const METRES_PER_STEP = { open: 0.769, short: 0.793 } as const;
const PULSE_MICROSECONDS = 1000;

const MmdControl = { data: 1 << 14, vendorDevice: 0x1e } as const;
/** What the vendor's registers must hold for a reflection to be recognised. */
const THRESHOLDS = new Map([
  [0x0b, 0x0249],
  [0x0c, 0x0132],
]);

export class Lan87xxTdr {
  #mmdControl = 0;
  #mmdAddress = 0;
  readonly #mmd = new Map<number, number>();
  #wasRead = false;
  #value = 0;
  #pulse: { readonly endsAt: number; readonly result: number } | undefined;

  writeMmdControl(value: number): void {
    this.#mmdControl = value;
  }

  writeMmdData(value: number): void {
    if (this.#mmdControl === MmdControl.vendorDevice) {
      this.#mmdAddress = value;
    } else if (
      this.#mmdControl === (MmdControl.vendorDevice | MmdControl.data) &&
      THRESHOLDS.has(this.#mmdAddress)
    ) {
      this.#mmd.set(this.#mmdAddress, value);
    } else throw new ChipMisuse('this MMD register of the LAN8742A is not modelled');
  }

  read(now: number): number {
    this.#wasRead = true;
    if (this.#pulse && now >= this.#pulse.endsAt) {
      this.#value = Tdr.done | this.#pulse.result;
      this.#pulse = undefined;
    }
    return this.#value;
  }

  static starts(value: number): boolean {
    return (value & Tdr.start) !== 0;
  }

  /** `seen` is what the pulse meets; `endless` keeps the test from ever finishing. */
  write(value: number, now: number, seen: CableCondition | 'noise' | 'endless'): void {
    // The chip misses a start unless the register was read first.
    const starts = Lan87xxTdr.starts(value) && this.#wasRead;
    this.#wasRead = false;
    this.#value = starts ? Tdr.start : 0;
    this.#pulse = undefined;
    if (!starts || seen === 'endless') return;
    const result = seen === 'noise' ? 0 : this.#reflection(seen);
    this.#pulse = { endsAt: now + PULSE_MICROSECONDS, result };
  }

  #reflection({ kind, metres }: CableCondition): number {
    const tuned = [...THRESHOLDS].every(([address, value]) => this.#mmd.get(address) === value);
    if (!tuned) return 0;
    const steps = kind === 'ok' ? 0 : Math.round(metres / METRES_PER_STEP[kind]);
    return (RESULTS[kind] << Tdr.resultShift) | Math.min(steps, Tdr.mostSteps);
  }
}

// Does what `deed` was last set to whenever `result` is read, and at each tick while `ticking`.
import { adc, chipTemperature, delayMicroseconds, every, gpio, i2c } from 'dot3/board';
import { log, millis, unreadable } from 'dot3/board';
import { Deed } from 'dot3/objects';

export let deed: i32 = Deed.Nothing;
export let ticking: bool = false;
export let kept: i32 = 1;
let ticks = 0;
const hoard: string[] = [];
const bytes: StaticArray<u8> = [0, 0, 0];

function recurse(depth: i32): i32 {
  return depth === 0 ? 0 : recurse(depth - 1) ^ recurse(depth - 2 + deed / deed);
}

function work(turns: i32): i32 {
  let sum = deed;
  for (let turn = 0; turn < turns; turn++) sum = sum * 31 + turn;
  return sum;
}

function misbehave(): i32 {
  if (deed === Deed.Trap) unreachable();
  if (deed === Deed.Loop) for (;;) ticks++;
  if (deed === Deed.Recurse) return recurse(1000000);
  if (deed === Deed.Divide) return 1 / (deed - Deed.Divide);
  if (deed === Deed.ReadFar) return load<i32>(0x7ffffff0);
  if (deed === Deed.WriteNear) store<i32>(20000, 1);
  if (deed === Deed.Throw) throw new Error('no \u001b[2J way');
  if (deed === Deed.Hoard) for (;;) hoard.push('x'.repeat(200));
  if (deed === Deed.Sleep) delayMicroseconds(200000);
  if (deed === Deed.EthernetPin) gpio.output(17);
  if (deed === Deed.EthernetBus) i2c.open(16, 17);
  if (deed === Deed.NoAdc) adc.millivolts(5);
  if (deed === Deed.ClosedBus) i2c.readRegister(0x48, 0);
  return 0;
}

function useI2c(): i32 {
  i2c.open(6, 7, 400000);
  if (!i2c.writeRegister(0x48, 3, 0xa1b2, 2) || !i2c.readRegisters(0x48, 2, bytes)) return -1;
  return i2c.readRegister(0x48, 0, 2) + ((<i32>bytes[0] + bytes[1] + bytes[2]) << 16);
}

function usePins(): i32 {
  gpio.input(2);
  gpio.inputPullUp(3);
  gpio.output(8, !gpio.read(2));
  return <i32>gpio.read(2) + 2 * <i32>gpio.read(3) + 4 * <i32>gpio.read(8);
}

export function getResult(): i32 {
  if (deed === Deed.Unreadable) unreadable();
  if (deed === Deed.Work) return work(8000);
  if (deed === Deed.Litter) return `${'x'.repeat(500)}${millis()}`.length > 500 ? 1 : 0;
  if (deed === Deed.Floats) return <i32>Math.round(1e6 * Math.sqrt(<f64>deed) + <f32>deed / 3);
  if (deed === Deed.Pins) return usePins();
  if (deed === Deed.Adc) return adc.millivolts(27);
  if (deed === Deed.Bus) return useI2c();
  if (deed === Deed.Temperature) return <i32>Mathf.round(chipTemperature());
  if (deed === Deed.Ticks) return ticks;
  if (deed === Deed.Log) log('hello \n there');
  return misbehave();
}

export function setKept(value: i32): bool {
  kept = 1000 / value;
  return true;
}

every(500, () => {
  ticks++;
  if (ticking) misbehave();
});

gpio.input(9);
assert(!gpio.read(9), 'not while GPIO 9 is high');

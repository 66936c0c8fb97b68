/// <reference path="generated/dot3-app.d.ts" />
import { every, i2c, upTime } from 'dot3/board';
import { addEntPhySensorRow, notifyClimateAlarm } from 'dot3/objects';
import { EntPhySensorOperStatus as Status, EntPhySensorType as Type } from 'dot3/objects';

const HDC2010 = 0x40;
const TEMPERATURE = 1; // the rows
const HUMIDITY = 2;
const raw: StaticArray<u8> = [0, 0, 0, 0];
let measuring = false;
let alarmed = false;

export let climateLimit: i32 = 350;
export let entPhySensorOperStatus: i32 = Status.Unavailable;
export let entPhySensorValueTimeStamp: u32 = 0;
export const entPhySensorValueUpdateRate: u32 = 500;
export const entPhySensorScale: i32 = 9; // units
export const entPhySensorPrecision: i32 = 1;

export function getEntPhySensorType(row: i32): i32 {
  return row === TEMPERATURE ? Type.Celsius : Type.PercentRH;
}
export function getEntPhySensorUnitsDisplay(row: i32): string {
  return row === TEMPERATURE ? 'degrees Celsius' : 'percent';
}
export function getEntPhySensorValue(row: i32): i32 {
  const counts = <i32>raw[2 * row - 2] + 256 * raw[2 * row - 1];
  return row === TEMPERATURE ? ((counts * 1650) >> 16) - 400 : (counts * 1000) >> 16;
}

i2c.open(4, 5); // SDA, SCL
addEntPhySensorRow(TEMPERATURE);
addEntPhySensorRow(HUMIDITY);

every(entPhySensorValueUpdateRate, () => {
  const ok = measuring && i2c.readRegisters(HDC2010, 0x00, raw);
  measuring = i2c.writeRegister(HDC2010, 0x0f, 1); // starts the next measurement
  entPhySensorOperStatus = ok ? Status.Ok : Status.Unavailable;
  if (!ok) return;
  entPhySensorValueTimeStamp = upTime();
  const hot = getEntPhySensorValue(TEMPERATURE) > climateLimit - (alarmed ? 10 : 0);
  alarmed = hot && (alarmed || notifyClimateAlarm(TEMPERATURE));
});

// Turns dispatch tables, ours and the user's, into one list of runs in OID order.
import { agent, Arena, exchange, plan, Ports } from '../base/memory';
import { readRegion, regionLength } from '../base/region';
import { textEnd, textLength } from '../base/text';
import { compareOids, lastArcStart, startsWith } from '../ber/oid';
import { Config } from '../config/config';
import {
  BuiltIn,
  Dispatch,
  DISPATCH_TABLE,
  DispatchHeader,
  host,
  IP_TREES,
  MODULE_LIST,
  NotificationRow,
  OptionalModule,
  PortLimit,
  PortState,
  Region,
  RowKind,
  Run,
  StartStatus,
  StateLimit,
  Technology,
} from '../generated';
import { App } from '../sandbox/app';
import { ANY_TIME } from './list-row';

/** 2^32 divided by it: the multiplier of Fibonacci hashing. */
const GOLDEN_RATIO: u32 = 0x9e3779b1;

export class Mib {
  /** The addresses of the runs, as 16-bit numbers. */
  static runs: usize = 0;
  static runCount: u32 = 0;
  /** The runs again, in chains, by a hash of the end of their parent's OID. */
  static buckets: usize = 0;
  static bucketMask: u32 = 0;
  /** The user's table, or 0. */
  static userTable: usize = 0;
  /** The OptionalModules that are not served. */
  static hidden: u32 = 0;

  @inline static run(position: u32): Run {
    return Run.at(load<u16>(Mib.runs + (position << 1)));
  }

  @inline static bucketOf(parentEnd: usize): usize {
    const hash = (load<u32>(parentEnd - sizeof<u32>()) * GOLDEN_RATIO) >> 16;
    return Mib.buckets + ((hash & Mib.bucketMask) << 1);
  }
}

export function isEnabled(optionalModule: u32): bool {
  return (Mib.hidden & optionalModule) === 0;
}

/** Returns the OID itself or, if it hangs from the enterprise arc, a copy with that arc put in. */
export function resolveOid(oid: usize): usize {
  if (<u32>load<u8>(oid, 1) !== Dispatch.enterpriseMark) return oid;
  const enterprise = Config.agent.enterprise;
  const head = textLength(enterprise);
  const tail = textLength(oid) - 1;
  const resolved = Arena.take(1 + head + tail);
  if (Arena.exhausted) return enterprise;
  store<u8>(resolved, head + tail);
  memory.copy(resolved + 1, enterprise + 1, head);
  memory.copy(resolved + 1 + head, textEnd(oid) - tail, tail);
  return resolved;
}

function listModules(): void {
  let entry = MODULE_LIST;
  for (let left = BuiltIn.modules; left > 0; left--) {
    const oid = entry + 1;
    const name = textEnd(oid);
    if (isEnabled(load<u8>(entry))) {
      const cell = agent.moduleCount++ * StateLimit.cellBytes;
      store<u32>(agent.moduleIds + cell, resolveOid(oid));
      store<u32>(agent.moduleDescriptions + cell, name);
    }
    entry = textEnd(name);
  }
}

function rowCountOf(run: Run): u32 {
  if (run.rowKind === RowKind.module) return agent.moduleCount;
  if (run.rowKind === RowKind.collisions) return PortLimit.histogramCells;
  if (run.rowKind === RowKind.technology) return Technology.t100BaseT4;
  return run.rowKind >= RowKind.address ? 0 : run.rowCount;
}

function relocateRun(run: Run, table: usize): void {
  const oid = resolveOid(table + run.firstOid);
  run.firstOid = <u32>oid;
  run.parentLength = <u32>(lastArcStart(oid + 1, textEnd(oid)) - (oid + 1));
  run.objects += <u32>table;
  run.objectsEnd += <u32>table;
  run.table = <u32>table;
  // Objects outside the ports have the agent's record as their only one.
  const perPort = run.rowKind >= RowKind.port;
  run.firstRecord = <u32>(perPort ? Ports.first : agent.start);
  run.lastRecord = <u32>(perPort ? Ports.end - PortState.SIZE : agent.start);
  if (run.rowKind >= RowKind.address) run.firstRecord = <u32>ANY_TIME;
  if (run.rowKind === RowKind.indexed) run.firstRecord = run.rowCount;
  run.rowCount = rowCountOf(run);
}

function follows(run: Run, other: Run): bool {
  const one: usize = run.firstOid;
  const two: usize = other.firstOid;
  return compareOids(one + 1, textLength(one), two + 1, textLength(two)) > 0;
}

function insertRun(run: Run): void {
  const bucket = Mib.bucketOf(run.firstOid + 1 + run.parentLength);
  run.nextInBucket = load<u16>(bucket);
  store<u16>(bucket, run.start);

  let position = Mib.runCount++;
  for (; position > 0 && follows(Mib.run(position - 1), run); position--) {
    store<u16>(Mib.runs + (position << 1), Mib.run(position - 1).start);
  }
  store<u16>(Mib.runs + (position << 1), run.start);
}

export function runAt(table: usize, position: u32): Run {
  return Run.at(table + DispatchHeader.at(table).runs + position * Run.SIZE);
}

export function notificationAt(table: usize, position: u32): NotificationRow {
  const first = table + DispatchHeader.at(table).notifications;
  return NotificationRow.at(first + position * NotificationRow.SIZE);
}

function mountTable(table: usize): void {
  const header = DispatchHeader.at(table);
  for (let position: u32 = 0; position < header.runCount; position++) {
    const run = runAt(table, position);
    relocateRun(run, table);
    if (isEnabled(run.optionalModule)) insertRun(run);
  }
  for (let position: u32 = 0; position < header.notificationCount; position++) {
    const notification = notificationAt(table, position);
    notification.oid = <u32>resolveOid(table + notification.oid);
    notification.members += <u32>table;
    notification.table = <u32>table;
  }
}

/** The first release left the trees of IP to the user's own objects, and they keep them. */
function userServesIp(): bool {
  const table = Mib.userTable;
  for (let position: u32 = 0; table && position < DispatchHeader.at(table).runCount; position++) {
    const oid = table + runAt(table, position).firstOid;
    for (let tree = IP_TREES; textLength(tree) > 0; tree = textEnd(tree)) {
      if (startsWith(oid + 1, textLength(oid), tree + 1, textLength(tree))) return true;
    }
  }
  return false;
}

function hideModules(): void {
  Mib.hidden = Config.agent.disabledModules | Dispatch.neverServed;
  if (!Config.lldp.start) Mib.hidden |= OptionalModule.lldp;
  if (!exchange.hasIpStack || userServesIp()) Mib.hidden |= OptionalModule.ip;
}

/** Returns a StartStatus. */
export function mountObjects(): u32 {
  let runCount = DispatchHeader.at(DISPATCH_TABLE).runCount;
  const bytes = App.isOpen ? plan.appTableLength : regionLength(Region.objects);
  if (bytes > 0) {
    Mib.userTable = Arena.take(bytes);
    if (Arena.exhausted) return StartStatus.noMemory;
    if (App.isOpen) readRegion(Region.app, App.tableOffset, Mib.userTable, bytes);
    else readRegion(Region.objects, 0, Mib.userTable, bytes);
    const header = DispatchHeader.at(Mib.userTable);
    if (<usize>bytes < DispatchHeader.SIZE || header.version !== Dispatch.version) {
      return StartStatus.objectsDamaged;
    }
    runCount += header.runCount;
    agent.objectsChecksum = host.checksum(Region.memory, Mib.userTable, bytes);
  }
  Mib.runs = Arena.take(runCount * sizeof<u16>());
  Mib.bucketMask = u32.MAX_VALUE >> clz(runCount);
  Mib.buckets = Arena.take((Mib.bucketMask + 1) * sizeof<u16>());
  if (Arena.exhausted) return StartStatus.noMemory;

  hideModules();
  listModules();
  mountTable(DISPATCH_TABLE);
  if (Mib.userTable) mountTable(Mib.userTable);
  for (let position: u32 = 1; position < Mib.runCount; position++) {
    Mib.run(position - 1).next = <u32>Mib.run(position).start;
  }
  return Arena.exhausted ? StartStatus.noMemory : StartStatus.ok;
}

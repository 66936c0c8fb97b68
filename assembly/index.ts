// The core's exports, as host/abi/core.ts describes them.
import { advanceEngineTime, readClock } from './base/clock';
import { agent, exchange, Ports } from './base/memory';
import { Outgoing } from './ber/outgoing';
import { Config } from './config/config';
import { enqueue } from './events/queue';
import { DispatchHeader, PortState, Reply } from './generated';
import { receiveFrame, tickLldp } from './lldp/agent';
import { Mib, notificationAt } from './mib/mount';
import { deliverNotifications } from './notify/deliver';
import { noteAppRestart, restoreDueValues } from './own/stored';
import { receiveMessage } from './snmp/message';
import { startAgent } from './start';
import { OwnEntries } from './state/own-entries';
import { tickPort } from './write/port-control';

export function start(): u32 {
  return startAgent();
}

export function receive(): u32 {
  readClock();
  if (exchange.appRestarts !== agent.appRestarts) noteAppRestart();
  const reply = receiveMessage();
  if (!reply) return 0;
  agent.outPackets++;
  return <u32>((reply << Reply.addressShift) | (Outgoing.end - reply));
}

export function tick(): u32 {
  readClock();
  advanceEngineTime();
  agent.heapPeak = exchange.heapPeakBytes;
  agent.stackPeak = exchange.stackPeakBytes;
  for (let port = Ports.first; port < Ports.end; port += PortState.SIZE) {
    tickPort(PortState.at(port));
    if (Config.lldp.start) tickLldp(PortState.at(port));
  }
  if (exchange.appRestarts !== agent.appRestarts) noteAppRestart();
  if (OwnEntries.anyDue) restoreDueValues();
  deliverNotifications();
  return 0;
}

export function notify(): u32 {
  readClock();
  const table = Mib.userTable;
  if (!table || exchange.notification >= DispatchHeader.at(table).notificationCount) return 0;
  enqueue(notificationAt(table, exchange.notification), agent.start, exchange.notificationRow);
  return 1;
}

export function frame(): u32 {
  readClock();
  return <u32>receiveFrame();
}

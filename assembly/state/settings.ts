// A copy of every setting, from which a change is undone and against which it is noticed.
import { agent, Arena, Ports } from '../base/memory';
import { BuiltIn, PortState } from '../generated';

const AGENT_SNAPSHOT = memory.data(BuiltIn.agentSettingsBytes, 4);
let portSnapshots: usize = 0;

export function reserveSnapshots(): void {
  portSnapshots = Arena.take(agent.portCount * BuiltIn.portSettingsBytes);
}

/** The snapshot of the agent's or a port's record. Only the settings in it may be read. */
export function snapshotOf(record: usize): usize {
  if (record === agent.start) return AGENT_SNAPSHOT;
  return portSnapshots + (PortState.at(record).ifIndex - 1) * BuiltIn.portSettingsBytes;
}

export function takeSnapshot(): void {
  memory.copy(AGENT_SNAPSHOT, agent.start, BuiltIn.agentSettingsBytes);
  for (let port = Ports.first; port < Ports.end; port += PortState.SIZE) {
    memory.copy(snapshotOf(port), port, BuiltIn.portSettingsBytes);
  }
}

export function restoreSnapshot(): void {
  memory.copy(agent.start, AGENT_SNAPSHOT, BuiltIn.agentSettingsBytes);
  for (let port = Ports.first; port < Ports.end; port += PortState.SIZE) {
    memory.copy(port, snapshotOf(port), BuiltIn.portSettingsBytes);
  }
}

/**
 * The one list of findings about a dot3 board as a whole. An entry needs no code in `dot3 status`,
 * in Prometheus's alerts or in Zabbix's triggers.
 */
import { MAX_INTEGER } from '../../catalogue/declare.ts';
import type { Kind } from './findings.ts';
import { Threshold } from './thresholds.ts';

/**
 * A finding about the board as a whole, from its scalars. Where it names both a state and an event,
 * the state decides on a board that has it.
 */
export interface AgentKind extends Kind {
  /** The finding holds while the object has this label or number, or is below this one. */
  readonly state?: { readonly object: string } & (
    { readonly is: string | number } | { readonly below: number }
  );
  /** It holds for a while after this counter has grown. `what` happened each time. */
  readonly event?: { readonly object: string; readonly what: string };
}

const AGENT_KINDS = {
  'app-crashing': {
    title: 'application crashing',
    alert: 'AppCrashing',
    state: { object: 'dot3AgentAppState', is: 'crashing' },
    event: { object: 'dot3AgentAppRestarts', what: 'the application crashed' },
    advice:
      "The board's log says where. Check the sensors that the application reads, or mend it and push it.",
  },
  'app-cannot-run': {
    title: 'application cannot run',
    alert: 'AppCannotRun',
    severity: 'critical',
    state: { object: 'dot3AgentAppState', is: 'cannotRun' },
    advice:
      "Its image is missing, damaged or too large, or the board has no memory or engine for it. The board's log says which. Push the configuration again, or provision the board with firmware that can run it.",
  },
  'app-held-back': {
    title: 'application held back',
    alert: 'AppHeldBack',
    severity: 'critical',
    state: { object: 'dot3AgentAppState', is: 'heldBack' },
    advice:
      "The board restarted several times in a row, and came up without its application. Check the board's power, or mend the application. It is tried again after a push or a restart, or after half an hour.",
  },
  'snmpv3-locked': {
    title: 'SNMPv3 locked',
    alert: 'Snmpv3Locked',
    severity: 'critical',
    state: { object: 'snmpEngineBoots', is: MAX_INTEGER },
    advice:
      'The board could not read or write its stored state at its start, so it takes no authenticated request and no push. Its log says why. If a newer release wrote the state, run that one; otherwise erase the flash and provision the board again.',
  },
  'state-not-stored': {
    title: 'stored state cannot be written',
    alert: 'StateNotStored',
    event: { object: 'dot3AgentStateFailures', what: 'a write of the stored state failed' },
    advice:
      'Sets of stored values fail, and SNMPv3 may lock at the next start. Store fewer or shorter values if they do not fit; otherwise suspect the flash.',
  },
  'sets-too-often': {
    title: 'stored values are Set too often',
    alert: 'SetsTooOften',
    state: { object: 'dot3AgentStoresLeft', below: Threshold.storesLeft },
    advice:
      'To spare its flash, the board refuses such Sets once its budget is spent. Find the manager that sends them and slow it down, or declare the object without "stored".',
  },
  'core-restarted': {
    title: "the agent's core restarted",
    alert: 'CoreRestarted',
    event: { object: 'dot3AgentCoreRestarts', what: 'the core crashed' },
    advice:
      "This is a fault in dot3 or in the board's memory. Please report it, with the board's log.",
  },
  'no-lease': {
    title: 'no DHCP lease',
    alert: 'NoLease',
    state: { object: 'dot3NetworkDhcpState', is: 'noLease' },
    advice:
      "The board asks DHCP and gets no address. Check that the switch's port is in the right VLAN, that network.vlan is set if the port tags it, and that the DHCP server runs and has addresses left.",
  },
  'lease-overdue': {
    title: 'DHCP server does not answer',
    alert: 'LeaseOverdue',
    state: { object: 'dot3NetworkDhcpState', is: 'overdue' },
    advice:
      'No server renews the lease, and the board loses its address when the lease runs out. Check the DHCP server, and any relay or firewall on the way to it.',
  },
  'gateway-silent': {
    title: 'gateway does not answer',
    alert: 'GatewaySilent',
    state: { object: 'dot3NetworkGatewayState', is: 'silent' },
    advice:
      "Notifications for other networks cannot leave. Check the router, and that the board's gateway is the right one for this VLAN.",
  },
  'address-conflict': {
    title: 'address conflict',
    alert: 'AddressConflict',
    state: { object: 'dot3NetworkAddressState', is: 'claimed' },
    advice:
      "Another host uses the board's address. Find it by its MAC address in the switch's table, and give one of the two another address. This clears five minutes after the last sign of that host.",
  },
} as const satisfies Record<string, AgentKind>;

export type AgentFindingId = keyof typeof AGENT_KINDS;
export const AGENT_FINDINGS = Object.entries<AgentKind>(AGENT_KINDS).map(([id, kind]) => ({
  ...kind,
  id: id as AgentFindingId,
}));

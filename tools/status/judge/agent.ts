/** What is wrong with a dot3 board as a whole. */
import type { AgentObservation } from '../history.ts';
import { numberOf } from '../objects.ts';
import { duration, times } from '../words.ts';
import { AGENT_FINDINGS, type AgentFindingId, type AgentKind } from './agent-findings.ts';
import type { Policy } from './check.ts';
import { isRare } from './evidence.ts';
import type { Finding } from './findings.ts';

export type AgentFinding = Finding<AgentFindingId>;

interface Sign {
  readonly holds: boolean;
  readonly evidence: readonly string[];
}

function stateSign({ state }: AgentKind, { values }: AgentObservation): Sign | undefined {
  const value = state && values[state.object];
  if (!state || value === undefined) return undefined;
  const holds = 'is' in state ? value === numberOf(state.object, state.is) : value < state.below;
  return { holds, evidence: [`${state.object} is ${'is' in state ? state.is : value}`] };
}

function eventSign({ event }: AgentKind, seen: AgentObservation, policy: Policy): Sign | undefined {
  const total = event && seen.values[event.object];
  if (!total) return undefined;
  const before = seen.earlier?.values[event.object] ?? total;
  // A counter that fell has begun again.
  const lately = total < before ? total : total - before;
  const evidence = [`${event.what} ${times(total)} since the board started`];
  if (seen.earlier && lately > 0) {
    evidence.push(`${event.what} ${times(lately)} in the last ${duration(seen.earlier.seconds)}`);
  }
  return { holds: lately > 0 || (policy.judgeTotals && !isRare(total, seen)), evidence };
}

export function diagnoseAgent(seen: AgentObservation, policy: Policy): AgentFinding[] {
  return AGENT_FINDINGS.flatMap((kind) => {
    const signs = [stateSign(kind, seen) ?? [], eventSign(kind, seen, policy) ?? []].flat();
    if (!signs[0]?.holds) return [];
    const { id, title, severity = 'warning', advice } = kind;
    return { id, title, severity, evidence: signs.flatMap(({ evidence }) => evidence), advice };
  });
}

/** What every check of a port is given, and what it gives back. */
import type { Observation } from '../history.ts';
import type { Kind } from './findings.ts';

export interface Policy {
  /** Whether what was counted before the first reading can convict a port. */
  readonly judgeTotals: boolean;
  /** The user named the port, so it should have a link even if it never had one. */
  readonly expectLink: boolean;
  /** Where the number of frames is in doubt, it takes the fewest. This shows what the doubt hides. */
  readonly fearsWorst?: boolean;
}

/** The title and the advice are the list's, unless the check has better ones. */
export interface Verdict extends Partial<Pick<Kind, 'title' | 'advice'>> {
  readonly critical: boolean;
  readonly evidence: readonly (string | false | undefined)[];
}

export type Check = (seen: Observation, policy: Policy) => Verdict | undefined;

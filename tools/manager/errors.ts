/** How a request can fail, in words that say what to do. */
import snmp from 'net-snmp';
import { UserError } from '../../lib/user-error.ts';

export class NoAnswer extends UserError {}

/** The reply is SNMP, but not what was asked for. */
export class BadReply extends UserError {}

/** The agent answered with an error-status. */
export class Refusal extends UserError {
  constructor(
    message: string,
    readonly status: number,
    /** The variable at error-index, if there is one. */
    readonly oid?: string,
  ) {
    super(message);
  }
}

export function isRefusal(error: unknown, status: number): error is Refusal {
  return error instanceof Refusal && error.status === status;
}

/** The library's words for each report, and ours. */
const REPORT_ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^Unknown User/, 'does not know that user'],
  [/^Wrong Digest|^Authentication digest/, 'has another authentication passphrase or algorithm'],
  [/^Decryption|^Failed to decrypt/, 'has another privacy passphrase or algorithm'],
  [/^Unsupported Security/, 'holds that user to another security level: check the passphrases'],
  [/time window/i, 'cannot agree on the SNMPv3 time: its engine boots may have gone back'],
  [/^Unexpected Report/, 'turned the request down with a report: check the context'],
];

export type LibraryError = Error & { status?: number; code?: number | string };

/** Never quotes the library: its messages can hold the device's text, and the community. */
export function explain(error: LibraryError, device: string): UserError {
  if (error.name === 'RequestFailedError' && error.status !== undefined) {
    const name = snmp.ErrorStatus[error.status] ?? 'an error';
    const denied = error.status === snmp.ErrorStatus.AuthorizationError;
    const advice = denied ? ': check the access rights and the security level' : '';
    const oid = /: ([\d.]+)$/.exec(error.message)?.[1];
    return new Refusal(`${device} refused the request with ${name}${advice}`, error.status, oid);
  }
  if (typeof error.code === 'string') {
    return new NoAnswer(`cannot send to ${device} (${error.code})`);
  }
  const advice = REPORT_ADVICE.find(([words]) => words.test(error.message))?.[1];
  if (advice) return new UserError(`${device} ${advice}`);
  return new BadReply(`${device} sent a reply that does not fit the request`);
}

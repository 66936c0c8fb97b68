/** Checks a value against the schema and the rules, and words what the schema found. */
import type { z } from 'zod';
import { fold, MAX_PROBLEMS, pathText, suggestion, type Problem } from '../input/problems.ts';
import { keysAt } from './json-schema.ts';
import { ruleProblems } from './rules.ts';
import { configSchema, type Config } from './schema.ts';

const EXPECTED: Readonly<Record<string, string>> = {
  string: 'text in double quotes',
  boolean: 'true or false, without quotes',
  array: 'a list in [ ]',
  tuple: 'a list in [ ]',
  object: 'an object in { }',
  record: 'an object in { }',
};

/** What other agents call our keys, where spelling alone would not find them. */
const SYNONYMS = new Map([
  ['traps', 'targets'],
  ['notifications', 'targets'],
  ['host', 'address'],
  ['ip', 'address'],
  ['netmask', 'address'],
  ['dhcp', 'address'],
  ['community', 'name'],
  ['password', 'authPassphrase'],
  ['authkey', 'authPassphrase'],
  ['privkey', 'privPassphrase'],
  ['authprotocol', 'auth'],
  ['privprotocol', 'priv'],
  ['networks', 'sources'],
  ['view', 'subtrees'],
  ['speed', 'mode'],
  ['duplex', 'mode'],
  ['enum', 'values'],
  ['min', 'range'],
  ['max', 'range'],
]);

export function validate(value: unknown): { config: Config } | { problems: Problem[] } {
  const result = configSchema.safeParse(value, { error: typeMessage });
  if (!result.success) {
    const issues = result.error.issues.slice(0, MAX_PROBLEMS + 1);
    return { problems: issues.flatMap((issue) => issueProblems(issue, issues)) };
  }
  const problems = ruleProblems(result.data).slice(0, MAX_PROBLEMS + 1);
  return problems.length > 0 ? { problems } : { config: result.data };
}

function typeMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_key') return issue.issues[0]?.message;
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.input === undefined) return 'is missing';
  return `must be ${EXPECTED[issue.expected] ?? issue.expected}`;
}

function issueProblems(issue: z.core.$ZodIssue, all: readonly z.core.$ZodIssue[]): Problem[] {
  const { path } = issue;
  if (issue.code !== 'unrecognized_keys') return [{ path, message: issue.message }];
  const valid = keysAt(path);
  // In { "s3cret": "read" } the unknown key is the community itself.
  const namePath = pathText([...path, 'name']);
  const mayBeSecret =
    path[0] === 'communities' && all.some((other) => pathText(other.path) === namePath);
  return issue.keys.slice(0, MAX_PROBLEMS + 1).map((key) => {
    const synonym = SYNONYMS.get(fold(key));
    const meant = synonym !== undefined && valid.includes(synonym) ? synonym : key;
    const hint = suggestion(meant, valid);
    const message = `unknown key${hint || `; the keys here are ${valid.join(', ')}`}`;
    return { path: mayBeSecret && !hint ? path : [...path, key], message };
  });
}

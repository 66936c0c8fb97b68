/** Reads MIB modules with libsmi, which shares nothing with dot3. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../lib/paths.ts';

export interface SmiType {
  readonly name?: string;
  readonly basetype?: string;
  readonly format?: string;
  readonly 'parent module'?: { readonly type: string };
  /** Labels and ranges, among others. */
  readonly [key: string]: unknown;
}

export interface SmiNode {
  readonly oid: string;
  readonly nodetype: string;
  readonly status?: string;
  readonly access?: string;
  readonly syntax?: { readonly type: SmiType };
  readonly linkage?: readonly unknown[];
}

export interface SmiModule {
  readonly nodes?: Record<string, SmiNode>;
  readonly notifications?: Record<string, SmiNode>;
  readonly typedefs?: Record<string, SmiType>;
  readonly groups?: Record<string, SmiNode & { readonly members: Record<string, unknown> }>;
  readonly compliances?: Record<
    string,
    SmiNode & { readonly requires: Record<string, { readonly nodetype: string }> }
  >;
}

const TO_JSON = 'import json, sys; exec(sys.stdin.read()); print(json.dumps(MIB))';

export function readModule(folder: string, name: string): SmiModule {
  const env = { ...process.env, SMIPATH: folder };
  const args = ['-c', '/dev/null', '-q', '-k', '-f', 'python', join(folder, name)];
  const input = execFileSync('smidump', args, { env, stdio: 'pipe' });
  return JSON.parse(
    execFileSync('python3', ['-c', TO_JSON], { input, encoding: 'utf8' }),
  ) as SmiModule;
}

/** Runs a check against the standards' own modules, which are not part of the repository. */
export function checkAgainstRealModules(title: string, check: (folder: string) => string[]): void {
  const [named] = process.argv.slice(2);
  const folder = named ?? join(ROOT, '..', 'shared', 'specs', 'mibs');
  if (!existsSync(folder)) {
    console.error(`\n*** NOT CHECKED: ${title}, since ${folder} is missing ***\n`);
    process.exitCode = named === undefined ? 0 : 1;
    return;
  }
  const failures = check(folder);
  for (const failure of failures) console.error(failure);
  console.log(`${title}: ${failures.length} failures`);
  process.exitCode = failures.length > 0 ? 1 : 0;
}

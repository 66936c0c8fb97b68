/** boards/index.ts. It is written out, so that the compiler knows the boards' names. */
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from '../../lib/paths.ts';
import { UserError } from '../../lib/user-error.ts';

export const INDEX_FILE = join(ROOT, 'boards', 'index.ts');

/** It becomes a name in Kconfig and TypeScript, and must fit the firmware's record. */
const BOARD_NAME = /^(?=.{1,31}$)[a-z][a-z0-9]*(-[a-z0-9]+)*$/;

function boardNames(): string[] {
  const files = readdirSync(join(ROOT, 'boards', 'descriptors'));
  const names = files
    .filter((file) => /^[^.].*\.ts$/.test(file))
    .map((file) => basename(file, '.ts'));
  const unfit = names.find((name) => !BOARD_NAME.test(name));
  if (unfit === undefined) return names.sort();
  throw new UserError(
    `boards/descriptors/${unfit}.ts: a board's name is a small letter, and then up to 30 small ` +
      'letters, digits and single hyphens',
  );
}

export function boardIndex(): string {
  const names = boardNames();
  const variable = (name: string): string => `${name.replaceAll('-', '_')}_board`;
  const key = (name: string): string => `'${name}'`;
  return `/** Every board, by name. \`npm run docs\` writes this from the files in descriptors/. */
import type { BoardDescriptor } from './descriptor.ts';
${names.map((name) => `import ${variable(name)} from './descriptors/${name}.ts';`).join('\n')}

// prettier-ignore
export const BOARDS = {
${names.map((name) => `  ${key(name)}: ${variable(name)},`).join('\n')}
} satisfies Record<string, BoardDescriptor>;
`;
}

import { join } from 'node:path';
import { z } from 'zod';
import { ROOT } from '../../lib/paths.ts';
import type { Path } from '../input/problems.ts';
import { configSchema } from './schema.ts';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** The published copy. `dot3 check --schema` prints its content. */
export const SCHEMA_FILE = join(ROOT, 'dot3.schema.json');

/** The schema that editors use. It shows the usual spellings; the parser takes more. */
export function jsonSchema(): JsonSchema {
  const schema = z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' });
  return { title: 'dot3 configuration', allowComments: true, allowTrailingCommas: true, ...schema };
}

let cached: JsonSchema | undefined;

/** The keys that the object at `path` takes; none if there is no such object. */
export function keysAt(path: Path): string[] {
  let schema: JsonSchema | undefined = (cached ??= jsonSchema());
  for (const step of path) {
    const inner: unknown =
      typeof step === 'number' ? schema?.items : schema?.properties?.[String(step)];
    schema = inner as JsonSchema | undefined;
  }
  return Object.keys(schema?.properties ?? {});
}

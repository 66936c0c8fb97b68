/** `npm run docs`: rewrites the generated files that are committed. Tests hold each to its source. */
import { format, resolveConfig } from 'prettier';
import { writeIfChanged } from '../lib/files.ts';
import { jsonSchema, SCHEMA_FILE } from '../tools/config/json-schema.ts';
import '../tools/docs/main.ts';

const style = { ...(await resolveConfig(SCHEMA_FILE)), filepath: SCHEMA_FILE };
writeIfChanged(SCHEMA_FILE, await format(JSON.stringify(jsonSchema(), undefined, 2), style));

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT } from '../../lib/paths.ts';
import { parseConfigFile } from '../../tools/config/index.ts';
import { jsonSchema } from '../../tools/config/json-schema.ts';

const pages = ['configuration.md', 'own-objects.md', 'own-objects-in-c.md'].map((name) =>
  readFileSync(join(ROOT, 'docs', name), 'utf8'),
);

function keysOf({ properties = {}, items }) {
  return [
    ...Object.entries(properties).flatMap(([key, inner]) => [key, ...keysOf(inner)]),
    ...(items ? keysOf(items) : []),
  ];
}

test('the docs name every configuration key', () => {
  const keys = keysOf(jsonSchema());
  assert.ok(keys.includes('maxLength'));
  assert.deepEqual(
    keys.filter((key) => !pages.join('').includes(`\`${key}\``)),
    [],
  );
});

test("the docs' example configurations are valid", () => {
  for (const page of pages) {
    const [, example] = /```jsonc?\n(.*?)```/s.exec(page);
    assert.equal(parseConfigFile(example, 'example').communities.length, 1);
  }
});

import assert from 'node:assert/strict';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { ROOT } from '../../lib/paths.ts';
import { temporaryFolder } from '../../test/support/net-snmp.ts';
import {
  compileImage,
  ConfigError,
  loadConfig,
  newEngineId,
  parseConfig,
  parseConfigFile,
} from './index.ts';
import { jsonSchema, SCHEMA_FILE } from './json-schema.ts';

const CLEAN = readFileSync(join(ROOT, 'test/config/greenhouse.json'), 'utf8');
const parse = (content) => parseConfigFile(content, 'f.json');
const utf16 = (text) => Buffer.from(text, 'utf16le');

const SAVED_FORMS = {
  'a UTF-8 byte-order mark': `\uFEFF${CLEAN}`,
  'UTF-16LE': utf16(`\uFEFF${CLEAN}`),
  'UTF-16BE': utf16(`\uFEFF${CLEAN}`).swap16(),
  'UTF-16LE and no mark': utf16(CLEAN),
  'UTF-16BE and no mark': utf16(CLEAN).swap16(),
  'UTF-32': iconv.encode(CLEAN, 'utf-32'),
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  'CR and comments': CLEAN.replaceAll('\n', ' // größer "{"\r'),
  'colour codes in a comment': `// \x1b[1mbold\n${CLEAN}`,
  'block comments': `/* a\n * b */${CLEAN.replaceAll('{', '{ /* } */')}`,
  'trailing commas': CLEAN.replace(/(["\d\]}])(\s*\n\s*[\]}])/g, '$1,$2'),
  'no-break spaces for indentation': CLEAN.replace(/^ +/gm, '\u00a0\u00a0'),
  'escaped non-ASCII text': CLEAN.replaceAll('ü', '\\u00fc'),
  'SHA-256, AES and Read-Write': CLEAN.replace('sha256', 'SHA-256')
    .replace('aes128', 'AES')
    .replace('"write"', '"Read-Write"'),
  'numbers in quotes': CLEAN.replace('16200', '"16200"'),
};

for (const [form, content] of Object.entries(SAVED_FORMS)) {
  test(`a file with ${form} reads as the clean one`, () => {
    assert.notEqual(content, CLEAN);
    assert.deepEqual(parse(content), parse(CLEAN));
  });
}

const REFUSED_FORMS = {
  'a legacy code page': [Buffer.from(CLEAN, 'latin1'), /line \d+: is not UTF-8.*save it as UTF-8/],
  'one byte of a legacy code page': [
    Buffer.concat([Buffer.from('// ü\n{}\n// '), Buffer.from('ü', 'latin1')]),
    /line 3: is not UTF-8/,
  ],
  'nothing at all': ['', /is empty/],
  'cut UTF-16': [utf16(`\uFEFF${CLEAN}`).subarray(0, 51), /line \d+: .*not valid JSON/],
  'nothing but a comment': ['// later\n', /is empty/],
  'a list at the top': ['[]', /line 1: must be an object/],
  'a missing comma': ['{\n"v3Only": false\n"undoSeconds": 1}', /line 3: .*comma is missing/],
  'curly quotes': ['{"system": {\n"name": “a”}}', /line 2: system.name: .*straight double quotes/],
  'a missing brace': ['{"system": {}\n', /closing } is missing/],
  'a repeated key': [
    '{"users": [],\n\n"users": []}',
    /line 3: users: is a duplicate key; it is also on line 1/,
  ],
  'endless nesting': ['['.repeat(200_000), /nested too deeply/],
  'thousands of unknown keys': [
    `{${Array.from({ length: 20_000 }, (_, at) => `"k${at}":0`)}}`,
    /^(.*unknown key.*\n){20}and more$/,
  ],
};

for (const [form, [content, message]] of Object.entries(REFUSED_FORMS)) {
  test(`a file with ${form} is refused with the cause`, () => {
    assert.throws(() => parse(content), { message });
  });
}

test('every mistake gets its line, its key and the nearest name, however the file is saved', () => {
  const text =
    '{\n// who\n"comunities": [],\n"users": [\n{ "name": "a",\n"auth": "sha265",\n"authPasphrase": "" }],\n"traps": [] }';
  const message = [
    'f.json, line 3: comunities: unknown key; did you mean "communities"?',
    'f.json, line 6: users[0].auth: must be one of none, sha1, sha224, sha256, sha384, sha512; did you mean "sha256"?',
    'f.json, line 7: users[0].authPasphrase: unknown key; did you mean "authPassphrase"?',
    'f.json, line 8: traps: unknown key; did you mean "targets"?',
  ].join('\n');
  assert.throws(() => parse(text), { message });
  assert.throws(() => parse(utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`)), { message });
});

test('a missing key gets the line of the item that lacks it', () => {
  assert.throws(
    () => parse('{"ports": [\n{"ifIndex": 1},\n{}]}'),
    /line 3: ports\[1\].ifIndex: is missing/,
  );
});

test('no message repeats a secret or passes on a control character', () => {
  const texts = [
    '{"users": [{"name": "a", "auth": "s3cret99"}]}',
    '{"users": [{"name": "a", "authPassphrase": "s3cret"}]}',
    '{"users": [{"name": "a", "authPassphrase": s3cret99}]}',
    '{"users": [{"name": "a", "authPassphrase": "x", "s3cret99"}]}',
    '{"users": [{"name": "a", "authPassphrase": "s3cret99\\q"}]}',
    '{"communities": ["s3cret"]}',
    '{"communities": [{"s3cret": "read"}]}',
    '{"communities": [{"name": "s3cret"}, {"name": "s3cret"}]}',
    `{"communities": [{"name": "${'s3cret'.repeat(6)}"}]}`,
    '{"targets": [{"address": "192.0.2.1", "user": "s3cret"}]}',
    '{"\\u001b[2J\\u202e": 1}',
  ];
  for (const text of texts) {
    assert.throws(
      () => parse(text),
      (error) => error instanceof ConfigError && !/s3cret|[^ -~\n]/.test(error.message),
      text,
    );
  }
});

test('a file that is missing, a folder or huge is refused by name', () => {
  const folder = temporaryFolder();
  const huge = join(folder, 'huge.json');
  writeFileSync(huge, '{}');
  truncateSync(huge, 2 ** 32);
  assert.throws(() => loadConfig(huge), /huge.json: is too large; the limit is 256 KB/);
  assert.throws(() => loadConfig(folder), /is a folder/);
  assert.throws(
    () => loadConfig(join(folder, 'none.json')),
    /none.json: no such file; `dot3 init`/,
  );
});

test('a checked configuration is itself valid input', () => {
  assert.deepEqual(parseConfig(parse(CLEAN)), parse(CLEAN));
});

function assertCompiledOrRefused(read) {
  let config;
  try {
    config = read();
  } catch (error) {
    if (error instanceof ConfigError) return;
    throw error;
  }
  assert.ok(compileImage(config, { engineId: newEngineId(config) }).length <= 4096);
}

test('a file with any bytes changed is compiled or refused, and never crashes', () => {
  const clean = Buffer.from(CLEAN);
  const edits = fc.array(fc.tuple(fc.nat(clean.length - 1), fc.nat(255)), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.property(edits, (changes) => {
    const bytes = Buffer.from(clean);
    for (const [at, byte] of changes) bytes[at] = byte;
    assertCompiledOrRefused(() => parse(bytes));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('any value at any key is compiled or refused, and never crashes', () => {
  const places = (node) =>
    Object.keys(node).flatMap((key) => [
      [node, key],
      ...(typeof node[key] === 'object' ? places(node[key]) : []),
    ]);
  const property = fc.property(fc.nat(), fc.jsonValue({ maxDepth: 2 }), (choice, value) => {
    const config = JSON.parse(CLEAN);
    const all = places(config);
    const [node, key] = all[choice % all.length];
    node[key] = value;
    assertCompiledOrRefused(() => parse(JSON.stringify(config)));
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
});

test('the published JSON schema is current', () => {
  const fix = 'run: npx tsx tools/cli/main.ts check --schema > dot3.schema.json';
  assert.deepEqual(JSON.parse(readFileSync(SCHEMA_FILE, 'utf8')), jsonSchema(), fix);
});

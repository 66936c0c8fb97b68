// Stands in for idf.py: records its arguments, and leaves files laid out as a build's would be.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Buffer } from 'node:buffer';

const args = process.argv.slice(2);
const { FAKE_IDF_VERSION = 'ESP-IDF v5.4.1', FAKE_IDF_FAILURE, FAKE_IDF_LOG } = process.env;
const after = (flag) => args[args.indexOf(flag) + 1];

function partitionTable(csv) {
  const rows = csv.split('\n').filter((line) => /^\w/.test(line));
  return Buffer.concat(
    rows.map((row) => {
      const [name, , , offset, size] = row.split(/,\s*/);
      const entry = Buffer.alloc(32);
      entry.set([0xaa, 0x50]);
      entry.writeUInt32LE(Number(offset), 4);
      entry.writeUInt32LE(Number(size), 8);
      entry.write(name, 12);
      return entry;
    }),
  );
}

if (process.env.IDF_COMPONENT_MANAGER !== '0') {
  console.error("No module named 'idf_component_manager'");
  process.exitCode = 1;
} else if (args[0] === '--version') {
  console.log(FAKE_IDF_VERSION);
} else if (FAKE_IDF_FAILURE) {
  console.error(FAKE_IDF_FAILURE);
  process.exitCode = 2;
} else {
  writeFileSync(FAKE_IDF_LOG, JSON.stringify(args));
  console.log('[1/4] Building\n[2/2] The bootloader\n[4/4] Linking');
  const table = partitionTable(readFileSync(join(after('-C'), 'partitions.csv'), 'utf8'));
  const names = { '0x1000': 'boot.bin', '0x10000': 'dot3.bin', '0x8000': 'table.bin' };
  const files = {
    'boot.bin': 'bootloader',
    'dot3.bin': 'application',
    'table.bin': table,
    'flasher_args.json': JSON.stringify({ flash_files: names }),
  };
  mkdirSync(after('-B'), { recursive: true });
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(after('-B'), name), content);
}

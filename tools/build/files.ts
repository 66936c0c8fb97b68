import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** Leaves an unchanged file's time alone, so that make and CMake rebuild nothing. */
export function writeIfChanged(path: string, content: string | Uint8Array): void {
  const wanted = Buffer.from(content);
  if (existsSync(path) && readFileSync(path).equals(wanted)) return;
  mkdirSync(dirname(path), { recursive: true });
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, wanted);
  renameSync(temporary, path);
}

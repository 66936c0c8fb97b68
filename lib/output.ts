/** Writes the files that a user asks for: whole or not at all, and never over an input. */
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorCode } from './lock.ts';
import { UserError } from './user-error.ts';

export interface OutputFile {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** It holds credentials, so only its owner may read it. */
  readonly isPrivate?: boolean;
  /** Refuses to replace a file. */
  readonly mustBeNew?: boolean;
}

const OWNER_ONLY = 0o600;
/** A Pico's boot ROM shows a drive with this file. It acts on what arrives, and then vanishes. */
const BOOT_DRIVE_MARK = 'INFO_UF2.TXT';

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'your quota on the disk is used up',
  EFBIG: 'it would be larger than the system allows',
  EEXIST: 'a file is in the way of its folder',
  ENOTDIR: 'a file is in the way of its folder',
  ENAMETOOLONG: 'its name is too long',
  ELOOP: 'its links lead in a circle',
};

/** Words the system's refusal. */
export function explaining<Result>(what: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    throw new UserError(`cannot write ${what}: ${CAUSES[code] ?? `the system refuses (${code})`}`);
  }
}

function statOf(path: string): fs.BigIntStats | undefined {
  return fs.existsSync(path) ? fs.statSync(path, { bigint: true }) : undefined;
}

/** Compares the files and not their names, which links and `..` can disguise. */
export function protectInputs(paths: readonly string[], inputs: readonly string[]): void {
  for (const path of paths) {
    const output = statOf(path);
    if (!output?.isFile()) continue;
    const input = inputs.find((each) => {
      const other = statOf(each);
      return other?.dev === output.dev && other.ino === output.ino;
    });
    if (input === undefined) continue;
    const which = input === path ? 'is' : `is the same file as ${input},`;
    throw new UserError(`${path} ${which} an input of this command; write somewhere else`);
  }
}

/** For use before any long work, too. */
export function checkOutput(path: string, inputs: readonly string[] = []): void {
  const folder = dirname(path);
  if (path === '') throw new UserError('the name of the file to write is empty');
  if (statOf(path)?.isDirectory() || /[\\/]$/.test(path)) {
    throw new UserError(`cannot write ${path}: it names a folder, not a file`);
  }
  if (!statOf(folder)?.isDirectory()) {
    const fault = statOf(folder) ? 'is a file, not a folder' : 'does not exist';
    throw new UserError(`cannot write ${path}: the folder ${folder} ${fault}`);
  }
  protectInputs([path], inputs);
}

/** Its time is then left alone, so that make and CMake rebuild nothing. */
function isThereAlready({ path, content, isPrivate }: OutputFile): boolean {
  if (isPrivate || !statOf(path)?.isFile()) return false;
  return fs.readFileSync(path).equals(Buffer.from(content));
}

/** A pipe, a device or a board takes the bytes as they come, and cannot be given a draft. */
function isStream(path: string): boolean {
  return statOf(path)?.isFile() === false || fs.existsSync(join(dirname(path), BOOT_DRIVE_MARK));
}

function writeDraft(draft: string, { content, isPrivate }: OutputFile): void {
  const file = fs.openSync(draft, 'wx', isPrivate ? OWNER_ONLY : undefined);
  try {
    fs.writeFileSync(file, content);
    fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
}

/** No file is replaced until all have been written beside their places. */
export function saveFiles(files: readonly OutputFile[], inputs: readonly string[] = []): void {
  for (const { path, mustBeNew } of files) {
    checkOutput(path, inputs);
    if (mustBeNew && fs.lstatSync(path, { throwIfNoEntry: false })) {
      throw new UserError(`${path} already exists and was left as it is; name another file`);
    }
  }
  const moves: { path: string; draft: string; place: string }[] = [];
  try {
    for (const file of files) {
      const { path, content } = file;
      explaining(path, () => {
        if (isStream(path)) return fs.writeFileSync(path, content);
        if (isThereAlready(file)) return;
        // A link stays a link.
        const place = fs.existsSync(path) ? fs.realpathSync.native(path) : path;
        const draft = `${dirname(place)}/.${basename(place)}.${process.pid}.draft`;
        moves.push({ path, draft, place });
        writeDraft(draft, file);
      });
    }
    for (const { path, draft, place } of moves) explaining(path, () => fs.renameSync(draft, place));
  } finally {
    for (const { draft } of moves) if (fs.existsSync(draft)) fs.rmSync(draft);
  }
}

/** For a file that grows while a command runs, such as a capture. It may hold credentials. */
export function openGrowing(path: string, inputs: readonly string[]): (bytes: Uint8Array) => void {
  checkOutput(path, inputs);
  const file = explaining(path, () => fs.openSync(path, 'w', OWNER_ONLY));
  if (fs.fstatSync(file).isFile()) explaining(path, () => fs.fchmodSync(file, OWNER_ONLY));
  return (bytes) => explaining(path, () => fs.writeFileSync(file, bytes));
}

export function makeFolder(folder: string): void {
  explaining(`into ${folder}`, () => fs.mkdirSync(folder, { recursive: true }));
}

/** Makes the folder if need be. `contents` are by file name. Returns the paths. */
export function saveInto(
  folder: string,
  contents: Readonly<Record<string, string>>,
  inputs: readonly string[] = [],
): string[] {
  const files = Object.entries(contents).map(([name, content]) => {
    return { path: join(folder, name), content };
  });
  makeFolder(folder);
  saveFiles(files, inputs);
  return files.map(({ path }) => path);
}

/** Fetches Debian source packages without root, and without touching the machine's apt state. */
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { UserError } from '../../lib/user-error.ts';
import { cacheFolder } from '../../lib/cache.ts';
import { withLock } from '../../lib/lock.ts';
import { deb822Sources, oneLineSources } from './source-list.ts';

const APT_LIST = '/etc/apt/sources.list';
const APT_LIST_FOLDER = '/etc/apt/sources.list.d';
const INDEX_LIFETIME_MILLISECONDS = 60 * 60 * 1000;

async function run(command: string, args: string[], cwd: string): Promise<void> {
  try {
    await promisify(execFile)(command, args, { cwd });
  } catch (error) {
    const { code, stderr = '' } = error as { code?: string; stderr?: string };
    if (code !== 'ENOENT') throw new UserError(`${command} failed: ${stderr.trim()}`);
    throw new UserError(`${command} is not installed (on Debian: sudo apt-get install dpkg-dev)`);
  }
}

function writeSourceLists(folder: string): void {
  if (!fs.existsSync(APT_LIST_FOLDER)) throw new UserError('this system has no apt');
  const release = fs.readFileSync('/etc/os-release', 'utf8');
  const codename =
    (/^UBUNTU_CODENAME="?(\w+)/m.exec(release) ??
      /^VERSION_CODENAME="?(\w+)/m.exec(release))?.[1] ?? '';
  const files = fs.readdirSync(APT_LIST_FOLDER).map((name) => join(APT_LIST_FOLDER, name));
  const convert = (extension: string, converter: typeof oneLineSources): string =>
    [APT_LIST, ...files]
      .filter((file) => file.endsWith(extension) && fs.existsSync(file))
      .map((file) => converter(fs.readFileSync(file, 'utf8'), codename))
      .join('');
  const oneLine = convert('.list', oneLineSources);
  const deb822 = convert('.sources', deb822Sources);
  if (!oneLine && !deb822) throw new UserError('/etc/apt names no Debian or Ubuntu archive');
  fs.writeFileSync(join(folder, 'machine.list'), oneLine);
  fs.writeFileSync(join(folder, 'machine.sources'), deb822);
}

/** Brings the private index up to date, and returns the options that make apt-get use it. */
async function privateIndex(folder: string): Promise<string[]> {
  const options = Object.entries({
    'Dir::Etc::SourceList': '/dev/null',
    'Dir::Etc::SourceParts': join(folder, 'parts'),
    'Dir::State::Lists': join(folder, 'lists'),
    'Dir::Cache': join(folder, 'cache'),
    'Acquire::Languages': 'none',
    'Acquire::Retries': '3',
  }).flatMap(([name, value]) => ['-o', `${name}=${value}`]);

  const stamp = join(folder, 'updated');
  const updated = fs.statSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (Date.now() - updated < INDEX_LIFETIME_MILLISECONDS) return options;
  for (const name of ['parts', 'lists/partial', 'cache/archives/partial']) {
    fs.mkdirSync(join(folder, name), { recursive: true });
  }
  writeSourceLists(join(folder, 'parts'));
  // The machine's hooks would clean and rewrite the machine's own caches.
  const noHooks = join(folder, 'no-hooks.conf');
  const hooks = ['Pre-Invoke', 'Post-Invoke', 'Post-Invoke-Success'];
  fs.writeFileSync(noHooks, hooks.map((hook) => `#clear APT::Update::${hook};\n`).join(''));
  await run('apt-get', ['-c', noHooks, ...options, '-qq', '--error-on=any', 'update'], folder);
  fs.writeFileSync(stamp, '');
  return options;
}

/** Returns the folder of a source package, with Debian's patches applied. */
export async function debianSource(name: string): Promise<string> {
  const sources = cacheFolder('sources');
  const target = join(sources, name);
  if (fs.existsSync(target)) return target;
  return withLock(sources, async () => {
    if (fs.existsSync(target)) return target;
    console.error(`Fetching Debian's ${name} sources into ${target}`);
    const options = await privateIndex(join(sources, 'apt'));
    const download = fs.mkdtempSync(join(sources, 'download-'));
    try {
      await run('apt-get', [...options, '-qq', 'source', '--download-only', name], download);
      const description = fs.readdirSync(download).find((file) => file.endsWith('.dsc')) ?? '';
      // apt has checked the files against the archive's signed index.
      await run('dpkg-source', ['--no-check', '-x', description, 'unpacked'], download);
      fs.renameSync(join(download, 'unpacked'), target);
    } finally {
      fs.rmSync(download, { recursive: true, force: true });
    }
    return target;
  });
}

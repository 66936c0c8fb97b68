/** Runs apt on an index of our own, without root and without touching the machine's apt state. */
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { UserError } from '../../lib/user-error.ts';
import type { Release } from './releases.ts';

/** An archive drops the files that an older index names. */
const INDEX_LIFETIME_MILLISECONDS = 60 * 60 * 1000;

export async function run(command: string, args: string[], cwd: string): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { cwd })).stdout;
  } catch (error) {
    const { code, stderr = '' } = error as { code?: string; stderr?: string };
    if (code !== 'ENOENT') throw new UserError(`${command} failed: ${stderr.trim()}`);
    if (command === 'apt-get') throw new UserError('this system has no apt');
    throw new UserError(`${command} is not installed (on Debian: sudo apt-get install dpkg-dev)`);
  }
}

/** Where the machine takes the distribution's suites with this suffix from, the likeliest first. */
async function machineArchives(
  { suites }: Release,
  suffix: string,
  folder: string,
): Promise<string[]> {
  const query = ['--no-release-info', '--format', '$(RELEASE) $(REPO_URI)', 'Component: main'];
  const listing = await run('apt-get', ['indextargets', ...query], folder);
  const targets = listing.split('\n').map((line) => line.split(' '));
  const archives = suites.flatMap((suite) =>
    targets.filter(([release]) => release === suite + suffix).map(([, archive = '']) => archive),
  );
  return [...new Set(archives)];
}

/** Whatever the machine has set, nothing unsigned is taken and none of its hooks runs. */
function privateOptions(folder: string): string[] {
  for (const name of ['parts', 'lists/partial', 'cache/archives/partial']) {
    fs.mkdirSync(join(folder, name), { recursive: true });
  }
  const noHooks = join(folder, 'no-hooks.conf');
  const hooks = ['Pre-Invoke', 'Post-Invoke', 'Post-Invoke-Success'];
  fs.writeFileSync(noHooks, hooks.map((hook) => `#clear APT::Update::${hook};\n`).join(''));
  const settings = Object.entries({
    'Dir::Etc::SourceList': '/dev/null',
    'Dir::Etc::SourceParts': join(folder, 'parts'),
    'Dir::State::Lists': join(folder, 'lists'),
    'Dir::State::Status': '/dev/null',
    'Dir::Cache': join(folder, 'cache'),
    'APT::Default-Release': '',
    'APT::Get::AllowUnauthenticated': 'false',
    'Acquire::AllowInsecureRepositories': 'false',
    'Acquire::Languages': 'none',
    'Acquire::Retries': '3',
  });
  return ['-qq', '-c', noHooks, ...settings.flatMap(([name, value]) => ['-o', `${name}=${value}`])];
}

/** Indexes the suite from the first of these archives that has it with the right signature. */
async function addSuite(
  release: Release,
  suite: string,
  archives: string[],
  folder: string,
): Promise<void> {
  const failures: string[] = [];
  for (const archive of archives) {
    const entry = `deb-src [signed-by=${release.keyring}] ${archive} ${suite} ${release.components}\n`;
    // An archive's address may hold a password.
    fs.writeFileSync(join(folder, 'parts', `${suite}.list`), entry, { mode: 0o600 });
    try {
      await run('apt-get', [...privateOptions(folder), '--error-on=any', 'update'], folder);
      return;
    } catch (error) {
      failures.push((error as Error).message);
    }
  }
  const reasons = failures.join('\n');
  throw new UserError(
    `no archive of apt's gave ${suite} with ${release.maker}'s signature:\n${reasons}`,
  );
}

async function updateIndex(release: Release, folder: string): Promise<void> {
  const { maker, codename, keyring } = release;
  const archives = await machineArchives(release, '', folder);
  if (archives.length === 0) throw new UserError(`apt has no ${maker} archive on this system`);
  if (!fs.existsSync(keyring)) throw new UserError(`this system lacks ${keyring}`);
  await addSuite(release, codename, archives, folder);
  const security = await machineArchives(release, '-security', folder);
  if (security.length > 0) await addSuite(release, `${codename}-security`, security, folder);
}

/**
 * Keeps in `folder` the index of a release's source packages and security updates, whichever
 * release the machine runs. Returns the options that make apt-get use it.
 */
export async function sourceIndex(release: Release, folder: string): Promise<string[]> {
  const stamp = join(folder, 'updated');
  const updated = fs.statSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (Date.now() - updated < INDEX_LIFETIME_MILLISECONDS) return privateOptions(folder);
  fs.rmSync(join(folder, 'parts'), { recursive: true, force: true });
  const options = privateOptions(folder);
  await updateIndex(release, folder);
  fs.writeFileSync(stamp, '');
  return options;
}

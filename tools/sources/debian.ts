/** Fetches the source packages of a Debian release, and keeps them. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../../lib/cache.ts';
import { withLock } from '../../lib/lock.ts';
import { MANIFEST } from '../../lib/paths.ts';
import { run, sourceIndex } from './apt.ts';
import type { Release } from './releases.ts';

/**
 * Returns the folder of a source package, with Debian's patches applied. The release is pinned and
 * the revision is not, since an archive drops a revision once it has mended it. What was fetched
 * stays until dot3 is upgraded, so that no build differs from the one before it unasked.
 */
export async function debianSource(name: string, release: Release): Promise<string> {
  const sources = cacheFolder('sources', `${release.codename}-for-${MANIFEST.version}`);
  const target = join(sources, name);
  if (fs.existsSync(target)) return target;
  return withLock(sources, async () => {
    if (fs.existsSync(target)) return target;
    console.error(`Fetching ${release.title}'s ${name} sources into ${target}`);
    const options = await sourceIndex(release, join(sources, 'apt'));
    const download = fs.mkdtempSync(join(sources, 'download-'));
    try {
      const request = ['source', '--download-only', '--only-source', name];
      await run('apt-get', [...options, ...request], download);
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

/** The version of an unpacked source package, or undefined if the folder is not one. */
export function debianVersion(folder: string): string | undefined {
  const changelog = join(folder, 'debian', 'changelog');
  if (!fs.existsSync(changelog)) return undefined;
  return /^\S+ \(([\w.+~:-]+)\)/.exec(fs.readFileSync(changelog, 'utf8'))?.[1];
}

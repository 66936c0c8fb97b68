/** The release of a distribution whose source packages a build takes. */
import { existsSync, readFileSync } from 'node:fs';

export interface Release {
  readonly maker: string;
  readonly title: string;
  readonly codename: string;
  readonly keyring: string;
  readonly components: string;
  /** By which its archives are known among the machine's. */
  readonly suites: readonly string[];
}

const OS_RELEASE = '/etc/os-release';

export const DEBIAN_13: Release = {
  maker: 'Debian',
  title: 'Debian 13',
  codename: 'trixie',
  keyring: '/usr/share/keyrings/debian-archive-keyring.gpg',
  components: 'main',
  // Codenames come first, since many a vendor has a "stable" too.
  suites: [
    ...['trixie', 'bookworm', 'bullseye', 'forky', 'duke', 'sid'],
    ...['unstable', 'testing', 'oldoldstable', 'oldstable', 'stable'],
  ],
};

/** Ubuntu's archives carry no release of Debian, so such a machine takes its own. */
export function releaseFor(osRelease: string): Release {
  const [, codename] = /^UBUNTU_CODENAME="?(\w+)/m.exec(osRelease) ?? [];
  if (!codename) return DEBIAN_13;
  return {
    maker: 'Ubuntu',
    title: `Ubuntu ${codename}`,
    codename,
    keyring: '/usr/share/keyrings/ubuntu-archive-keyring.gpg',
    components: 'main universe',
    suites: [codename],
  };
}

export function machineRelease(): Release {
  return releaseFor(existsSync(OS_RELEASE) ? readFileSync(OS_RELEASE, 'utf8') : '');
}

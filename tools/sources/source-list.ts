/** Turns the machine's list of binary packages into a list of source packages. */

const ROLLING_SUITES = ['stable', 'oldstable', 'testing', 'unstable', 'sid'];
const SUITE_SUFFIXES = ['', '-updates', '-security'];

/** Other vendors' repositories have neither of our sources, and need not be contacted. */
function isDistribution(suite: string, components: string[], codename: string): boolean {
  const known = [codename, ...ROLLING_SUITES].some((name) =>
    SUITE_SUFFIXES.some((suffix) => suite === name + suffix),
  );
  return known && components.some((name) => name === 'main' || name === 'universe');
}

/** For a `.list` file, which has one entry a line. */
export function oneLineSources(text: string, codename: string): string {
  const entries = text.matchAll(/^\s*deb[ \t]+((?:\[[^\]]*\][ \t]*)?\S+)[ \t]+(\S+)([^#\n]*)/gm);
  return [...entries]
    .filter(([, , suite = '', rest = '']) => isDistribution(suite, rest.split(/\s+/), codename))
    .map(([, origin, suite, components]) => `deb-src ${origin} ${suite}${components}\n`)
    .join('');
}

function fieldWords(stanza: string, name: string): string[] {
  return new RegExp(`^${name}:(.*)$`, 'im').exec(stanza)?.[1]?.trim().split(/\s+/) ?? [];
}

/** For a `.sources` file, which has one entry a paragraph. */
export function deb822Sources(text: string, codename: string): string {
  return text
    .split(/\n[ \t]*\n/)
    .filter((stanza) => fieldWords(stanza, 'Types').includes('deb'))
    .filter((stanza) =>
      fieldWords(stanza, 'Suites').some((suite) =>
        isDistribution(suite, fieldWords(stanza, 'Components'), codename),
      ),
    )
    .map((stanza) => `${stanza.replace(/^Types:.*$/im, 'Types: deb-src').trim()}\n\n`)
    .join('');
}

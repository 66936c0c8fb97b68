/** The C host as a Node-API addon. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { GENERATED, ROOT } from '../../lib/paths.ts';
import { buildAndLoad } from '../../lib/compile-addon.ts';

/** State that C keeps for as long as this object lives. */
export type Handle = { readonly peer: object };

export const HOST = join(ROOT, 'host');
export const BINDINGS = join(ROOT, 'sim', 'addon');

function cFiles(folder: string, { recursive = false } = {}): string[] {
  if (!existsSync(folder)) return [];
  const names = readdirSync(folder, { recursive, encoding: 'utf8' });
  const sources = names.filter((name) => name.endsWith('.c'));
  return sources.sort().map((name) => join(folder, name));
}

/** The portable host, without drivers and engines. */
export function hostFiles(): string[] {
  return cFiles(join(HOST, 'agent'));
}

/** What runs an application, without its engines. */
export function appFiles(): string[] {
  return cFiles(join(HOST, 'app'));
}

export function driverFiles(): string[] {
  return cFiles(join(HOST, 'drivers'), { recursive: true });
}

export const HOST_INCLUDES = [join(HOST, 'include'), HOST, GENERATED];

let addon: unknown;

/** Builds the addon if it is missing or stale. `Binding` names the exports that you use. */
export function loadAddon<Binding>(): Binding {
  addon ??= buildAndLoad({
    name: 'dot3_host',
    description: 'the C host',
    sources: [...hostFiles(), ...appFiles(), ...driverFiles(), ...cFiles(BINDINGS)],
    includes: [...HOST_INCLUDES, join(HOST, 'drivers'), join(HOST, 'engines')],
  });
  return addon as Binding;
}

/** The C host as a Node-API addon. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { GENERATED, ROOT, wasm3Sources } from '../paths.ts';
import { buildAndLoad } from './gyp.ts';

/** State that C keeps for as long as this object lives. */
export type Handle = { readonly peer: object };

export const HOST = join(ROOT, 'host');

const WASM3_FILES = /^m3_(bind|code|compile|core|env|exec|function|info|module|parse)\.c$/;

function cFiles(folder: string, pattern = /\.c$/): string[] {
  if (!existsSync(folder)) return [];
  const names = readdirSync(folder).filter((name) => pattern.test(name));
  return names.sort().map((name) => join(folder, name));
}

export function wasm3Files(): string[] {
  return cFiles(wasm3Sources(), WASM3_FILES);
}

/** The portable host, without drivers and engines. */
export function hostFiles(): string[] {
  return cFiles(HOST);
}

export const HOST_INCLUDES = [join(HOST, 'include'), HOST, GENERATED];

let addon: unknown;

/** Builds the addon if it is missing or stale. `Binding` names the exports that you use. */
export function loadAddon<Binding>(): Binding {
  addon ??= buildAndLoad({
    name: 'dot3_host',
    description: 'the C host',
    sources: [
      ...hostFiles(),
      ...cFiles(join(HOST, 'drivers')),
      ...cFiles(join(HOST, 'engines'), /^wasm3\.c$/),
      ...cFiles(join(HOST, 'node')),
    ],
    foreignSources: wasm3Files(),
    includes: [...HOST_INCLUDES, join(HOST, 'drivers'), wasm3Sources()],
    forcedInclude: join(HOST, 'engines', 'wasm3_config.h'),
  });
  return addon as Binding;
}

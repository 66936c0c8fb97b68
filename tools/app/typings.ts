/** What an editor needs to complete an application, and a first application to edit. */
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { BANNER, comment, objectComment } from '../generate/c/header.ts';
import { isIndexed, type OwnObject, type OwnObjects } from '../objects/model.ts';
import { isSpelledOut } from '../objects/indexes.ts';
import { isOctets, lengthsOf } from '../objects/syntax.ts';
import { initialValue } from '../objects/values.ts';
import { signatureOf, type Verb, verbsOf } from './exports.ts';
import { offersOf, rowFunction } from './glue.ts';
import { boardSource } from './library.ts';
import { appType } from './types.ts';

export const TYPINGS_FILE = 'dot3-app.d.ts';

function reference(fromFolder: string, path: string): string {
  return `/// <reference path=${JSON.stringify(relative(resolve(fromFolder), resolve(path)).replaceAll(sep, '/'))} />`;
}

/** The exports of "dot3/board", without their bodies. */
function boardDeclarations(): string {
  const source = boardSource().replaceAll('\r', '');
  return source
    .slice(source.indexOf('/**'))
    .replace(/^( *)export (function .*) \{\n[^]*?^\1\}/gm, '$1$2;')
    .replace(/(\w+): (\w+) = \w+/g, '$1?: $2')
    .replace(/^export /gm, '')
    .trimEnd();
}

/** To an editor, AssemblyScript's `bool` may be a number, and so cannot go where a truth does. */
function ambientModule(name: string, body: string): string {
  const lines = body.replaceAll('): bool;', '): boolean;').replace(/^(?=.)/gm, '  ');
  return `declare module '${name}' {\n${lines}\n}`;
}

function documented(text: string): string {
  return text.replace('/*', '/**');
}

/** For a file in `folder`. */
export function typings(own: OwnObjects | undefined, folder: string): string {
  const language = dirname(createRequire(import.meta.url).resolve('assemblyscript/package.json'));
  const offers = offersOf(own).map(
    (offer) => `${documented(comment(offer.comment))}\n${offer.declaration}`,
  );
  const parts = [
    `${BANNER}\n${reference(folder, join(language, 'std', 'assembly', 'index.d.ts'))}`,
    ambientModule('dot3/board', boardDeclarations()),
    ambientModule('dot3/objects', offers.join('\n\n')),
  ];
  return `${parts.join('\n\n')}\n`;
}

function stubFunction(verb: Verb, object: OwnObject): string {
  const initial = initialValue(object);
  const value = typeof initial === 'number' ? initial : appType(object).blank;
  return `export function ${signatureOf(verb, object)} {\n  return ${verb === 'get' ? value : 'true'};\n}`;
}

/** It compiles as it is, and gives each table a row. */
export function stub(own: OwnObjects | undefined, path: string, typingsPath: string): string {
  const indexed = own?.tables.filter(isIndexed) ?? [];
  const adders = indexed.map((table) => rowFunction('add', table));
  const rows = indexed.map(({ parts }, at) => {
    const keys = parts.map((part) => {
      if (!isSpelledOut(part))
        return Math.max(
          Number(initialValue(part)),
          part.values ? 0 : Math.min(1, part.range?.[1] ?? 1),
        );
      const length = Math.max(lengthsOf(part)[0], 1);
      if (!isOctets(part)) return '0xc0000201';
      return part.type === 'string' ? `'${'a'.repeat(length)}'` : `new Uint8Array(${length})`;
    });
    return `${adders[at]}(${keys.join(', ')});`;
  });
  const functions = (own?.objects ?? []).flatMap((object) =>
    verbsOf(object).map((verb) => {
      return `${verb === 'get' ? `${documented(objectComment(object))}\n` : ''}${stubFunction(verb, object)}`;
    }),
  );
  const heading = [
    reference(dirname(path), typingsPath),
    "import { adc, every, gpio, i2c, log } from 'dot3/board';",
    ...(adders.length > 0 ? [`import { ${adders.join(', ')} } from 'dot3/objects';`] : []),
  ];
  const start = [
    '// Code out here runs at each start.',
    ...rows,
    '',
    'every(1000, () => {\n  // Read your sensors here.\n});',
  ];
  return `${[heading.join('\n'), start.join('\n'), ...functions].join('\n\n')}\n`;
}

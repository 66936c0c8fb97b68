/** dot3_objects.h: the functions that the user writes, and those that the user calls. */
import { plainLines } from '../../mibs/text.ts';
import { type IndexedTable, isIndexed, type OwnNotification } from '../../objects/model.ts';
import type { OwnObject, OwnObjects } from '../../objects/model.ts';
import { functionName, notificationConstant, valueConstant } from '../../objects/c-names.ts';
import { rowSignature, rowWords } from './rows.ts';
import { cMask, cType } from './types.ts';

export const BANNER = '/* Written by `dot3 generate`. Change the configuration, not this file. */';
const COMMENT_WIDTH = 92;

export function cHeader({ objects, tables, notifications }: OwnObjects): string {
  const declarations = [
    ...tables.filter(isIndexed).map(tableDeclarations),
    ...objects.map(objectDeclarations),
    ...notifications.map(notifyDeclaration),
  ];
  return `${BANNER}
#ifndef DOT3_OBJECTS_H
#define DOT3_OBJECTS_H

#include "dot3.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Hand this to the agent when you start it. */
extern const dot3_objects dot3_user_objects;

/* You write each dot3_get_, dot3_set_ and dot3_check_ function. They run inside the agent's own
 * calls, so they must be quick and must not call the agent.
 *
 * get    returns false when there is no such value or row. Text ends in a zero within \`size\`
 *        bytes. For bytes and OIDs, the length or count comes in as the room.
 * check  runs before anything is set, and returns DOT3_WRITE_RESULT_OK, _WRONG_VALUE,
 *        _INCONSISTENT_VALUE or _RESOURCE_UNAVAILABLE.
 * set    gets a value of the declared type and range, and returns false if it changed nothing.
 *        When a later part of the same request fails, it is called again with the old value. */

${declarations.join('\n\n')}

#ifdef __cplusplus
}
#endif

#endif
`;
}

/** The user's text cannot end the comment, start another, join lines or form a trigraph. */
export function comment(...parts: (string | undefined)[]): string {
  const text = plainLines(parts.filter(Boolean).join('. '), COMMENT_WIDTH).join('\n');
  const inert = text.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ').replaceAll('\\', '(backslash)');
  return `/* ${inert.replaceAll('\n', '\n * ').replaceAll(/ $/gm, '')} */`;
}

function tableDeclarations(table: IndexedTable): string {
  const text = comment(
    `${table.name} has the rows that you add, up to ${table.capacity}`,
    'These return false if there is no room, or no such row',
  );
  return `${text}\n${rowSignature('add', table)};\n${rowSignature('remove', table)};`;
}

/** What whoever writes an object's functions should know of it. */
export function objectComment(object: OwnObject): string {
  const { name, oid, table, range, units, scale, minLength, maxLength, description } = object;
  const unit = [scale, units].filter(Boolean).join(' ');
  return comment(
    `${name}, ${oid}`,
    table && !isIndexed(table) ? `Rows 1 to ${table.rows}` : undefined,
    range && `From ${range[0]} to ${range[1]}`,
    minLength ? `At least ${minLength} bytes` : undefined,
    maxLength === undefined ? undefined : `At most ${maxLength} bytes`,
    unit && `Units: ${unit}`,
    description,
  );
}

function objectDeclarations(object: OwnObject): string {
  const { name, table, type, part } = object;
  const { getParameters, setParameters } = cType(object);
  const row = [...rowWords(table, 'parameters'), ''].join(', ');
  const lines = [
    objectComment(object),
    ...Object.entries(object.values ?? {}).map(([label, number]) => {
      return `#define ${valueConstant(name, label)} (${type === 'bits' ? cMask([number]) : number})`;
    }),
  ];
  if (part === undefined) lines.push(`bool ${functionName('get', name)}(${row}${getParameters});`);
  if (object.checked)
    lines.push(`uint32_t ${functionName('check', name)}(${row}${setParameters});`);
  if (object.access === 'write')
    lines.push(`bool ${functionName('set', name)}(${row}${setParameters});`);
  return lines.join('\n');
}

export function notifySignature({ name, hasRow, table }: OwnNotification): string {
  const row = hasRow && !table ? ['uint32_t row'] : rowWords(table, 'parameters');
  return `bool ${functionName('notify', name)}(${['dot3_agent *agent', ...row].join(', ')})`;
}

function notifyDeclaration(notification: OwnNotification): string {
  const { name, oid, description } = notification;
  const text = comment(
    `Sends ${name}, ${oid}`,
    'Returns whether it was queued',
    description === name ? undefined : description,
  );
  const constant = `#define ${notificationConstant(name)} (${notification.number})`;
  return `${text}\n${constant}\n${notifySignature(notification)};`;
}

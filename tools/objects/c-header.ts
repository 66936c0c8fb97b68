/** dot3_objects.h: the functions that the user writes, and those that the user calls. */
import type { OwnNotification, OwnObject, OwnObjects } from '../config/objects.ts';
import { plainLines } from '../mibs/text.ts';
import { functionName, notificationConstant, valueConstant } from './c-names.ts';
import { cType } from './c-types.ts';

export const BANNER = '/* Written by `dot3 generate`. Change the configuration, not this file. */';
const COMMENT_WIDTH = 92;

export function cHeader({ objects, notifications }: OwnObjects): string {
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
 *        bytes. For bytes, \`*length\` comes in as the room and goes out as the length.
 * check  runs before anything is set, and returns DOT3_WRITE_RESULT_OK, _WRONG_VALUE,
 *        _INCONSISTENT_VALUE or _RESOURCE_UNAVAILABLE.
 * set    gets a value of the declared type and range, and returns false if it changed nothing.
 *        When a later part of the same request fails, it is called again with the old value. */

${[...objects.map(objectDeclarations), ...notifications.map(notifyDeclaration)].join('\n\n')}

#ifdef __cplusplus
}
#endif

#endif
`;
}

/** The user's text cannot end the comment, start another, join lines or form a trigraph. */
function comment(...parts: (string | undefined)[]): string {
  const text = plainLines(parts.filter(Boolean).join('. '), COMMENT_WIDTH).join('\n');
  const inert = text.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ').replaceAll('\\', '(backslash)');
  return `/* ${inert.replaceAll('\n', '\n * ').replaceAll(/ $/gm, '')} */`;
}

function objectDeclarations(object: OwnObject): string {
  const { name, oid, table, range, units, maxLength, description } = object;
  const { getParameters, setParameters } = cType(object);
  const row = table ? 'uint32_t row, ' : '';
  const lines = [
    comment(
      `${name}, ${oid}`,
      table && `Rows 1 to ${table.rows}`,
      range && `From ${range[0]} to ${range[1]}`,
      maxLength === undefined ? undefined : `At most ${maxLength} bytes`,
      units && `Units: ${units}`,
      description,
    ),
    ...Object.entries(object.values ?? {}).map(
      ([label, number]) => `#define ${valueConstant(name, label)} (${number})`,
    ),
    `bool ${functionName('get', name)}(${row}${getParameters});`,
  ];
  if (object.checked)
    lines.push(`uint32_t ${functionName('check', name)}(${row}${setParameters});`);
  if (object.access === 'write')
    lines.push(`bool ${functionName('set', name)}(${row}${setParameters});`);
  return lines.join('\n');
}

export function notifySignature({ name, hasRow }: OwnNotification): string {
  return `bool ${functionName('notify', name)}(dot3_agent *agent${hasRow ? ', uint32_t row' : ''})`;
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

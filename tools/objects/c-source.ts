/** dot3_objects.c: the dispatch table, and the glue from the core's bytes to typed callbacks. */
import { Truth } from '../catalogue/values.ts';
import type { OwnNotification, OwnObject, OwnObjects } from '../config/objects.ts';
import { BANNER, notifySignature } from './c-header.ts';
import { functionName, notificationConstant } from './c-names.ts';
import { cType } from './c-types.ts';

const BYTES_PER_LINE = 16;

/** Each is written only if it is called: compilers warn of unused functions. */
const HELPERS = {
  put_number: `static int32_t put_number(uint8_t *value, uint64_t number) {
    for (int at = 0; at < NUMBER_BYTES; at++, number >>= 8)
        value[at] = (uint8_t)number;
    return NUMBER_BYTES;
}`,
  take_number: `static uint64_t take_number(const uint8_t *value) {
    uint64_t number = 0;
    for (int at = NUMBER_BYTES - 1; at >= 0; at--)
        number = number << 8 | value[at];
    return number;
}`,
  put_text: `static int32_t put_text(uint8_t *value, const char *text, int32_t max_length) {
    int32_t length = 0;
    for (; length < max_length && text[length] != 0; length++)
        value[length] = (uint8_t)text[length];
    return length;
}`,
};

export function cSource({ objects, notifications }: OwnObjects, table: Uint8Array): string {
  const callbacks = [readCallback(objects), writeCallback(objects)].join('\n\n');
  const helpers = Object.entries(HELPERS).flatMap(([name, code]) =>
    new RegExp(`\\b${name}\\(`).test(callbacks) ? [code] : [],
  );
  const parts = [
    `${BANNER}\n#include "dot3_objects.h"`,
    '#include <string.h>',
    `enum { NUMBER_BYTES = 8, SNMP_TRUE = ${Truth.yes}, SNMP_FALSE = ${Truth.no} };`,
    `static const uint8_t table[] = {\n${byteLines(table)}\n};`,
    ...helpers,
    callbacks,
    `const dot3_objects dot3_user_objects = {
    .table = table,
    .table_length = sizeof table,
    .read = read_object,
    .write = write_object,
};`,
    ...notifications.map(notifyFunction),
  ];
  return `${parts.join('\n\n')}\n`;
}

function byteLines(bytes: Uint8Array): string {
  const lines = [];
  for (let at = 0; at < bytes.length; at += BYTES_PER_LINE) {
    const hex = Buffer.from(bytes.subarray(at, at + BYTES_PER_LINE)).toString('hex');
    lines.push(`   ${hex.replace(/../g, ' 0x$&,')}`);
  }
  return lines.join('\n');
}

function call(verb: 'get' | 'set' | 'check', object: OwnObject, args: string): string {
  return `${functionName(verb, object.name)}(${object.table ? 'row, ' : ''}${args})`;
}

function switchCase({ number, name }: OwnObject, statements: readonly string[]): string {
  const body = statements.map((statement) => `        ${statement}\n`).join('');
  return `    case ${number}: { /* ${name} */\n${body}    }\n`;
}

function readCallback(objects: readonly OwnObject[]): string {
  const cases = objects.map((object) => {
    const { local, getArguments, result } = cType(object);
    return switchCase(object, [
      local,
      `if (!${call('get', object, getArguments)})`,
      '    return DOT3_OBJECT_READ_ABSENT;',
      `return ${result};`,
    ]);
  });
  return `static int32_t read_object(void *context, uint32_t object, uint32_t row, uint8_t *value) {
    (void)context, (void)row, (void)value;
    switch (object) {
${cases.join('')}    default:
        return DOT3_OBJECT_READ_FAILED;
    }
}`;
}

function writeCallback(objects: readonly OwnObject[]): string {
  const cases = objects
    .filter(({ access }) => access === 'write')
    .map((object) => {
      const { prepare, setArguments } = cType(object);
      return switchCase(object, [
        ...prepare,
        'if (phase == DOT3_WRITE_PHASE_TEST)',
        `    return ${object.checked ? call('check', object, setArguments) : 'DOT3_WRITE_RESULT_OK'};`,
        `if (!${call('set', object, setArguments)})`,
        '    return DOT3_WRITE_RESULT_COMMIT_FAILED;',
        'return DOT3_WRITE_RESULT_OK;',
      ]);
    });
  return `static uint32_t write_object(void *context, uint32_t object, uint32_t row, uint32_t phase,
                             const uint8_t *value, size_t length) {
    (void)context, (void)row, (void)phase, (void)value, (void)length;
    switch (object) {
${cases.join('')}    default:
        return DOT3_WRITE_RESULT_COMMIT_FAILED;
    }
}`;
}

function notifyFunction(notification: OwnNotification): string {
  const row = notification.hasRow ? 'row' : '0';
  return `${notifySignature(notification)} {
    return dot3_agent_notify(agent, ${notificationConstant(notification.name)}, ${row});
}`;
}

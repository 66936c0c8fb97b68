/** dot3_objects.c: the dispatch table, and the glue from the core's bytes to typed callbacks. */
import { crc32 } from 'node:zlib';
import { OBJECTS_CHECKSUM_SYMBOL } from '../../../host/abi/firmware.ts';
import { Truth } from '../../catalogue/values.ts';
import { type IndexedTable, isIndexed, type OwnNotification } from '../../objects/model.ts';
import type { OwnObject, OwnObjects } from '../../objects/model.ts';
import { BANNER, notifySignature } from './header.ts';
import { functionName, notificationConstant } from '../../objects/c-names.ts';
import {
  cFunction,
  keysOf,
  makeIndex,
  openRow,
  rowDefinitions,
  rowsName,
  rowWords,
} from './rows.ts';
import { cType, HELPERS } from './types.ts';

const BYTES_PER_LINE = 16;

export function cSource(own: OwnObjects, table: Uint8Array): string {
  const indexed = own.tables.filter(isIndexed);
  const callbacks = [readCallback, writeCallback].map((write) => write(own.objects, indexed));
  const helpers = Object.entries(HELPERS).flatMap(([name, code]) =>
    new RegExp(`\\b${name}\\(`).test(callbacks.join()) ? [code] : [],
  );
  const parts = [
    `${BANNER}\n#include "dot3_objects.h"`,
    ...(indexed.length > 0 ? ['#include "dot3_rows.h"'] : []),
    '#include <string.h>',
    `enum { NUMBER_BYTES = 8, SNMP_TRUE = ${Truth.yes}, SNMP_FALSE = ${Truth.no} };`,
    `static const uint8_t table[] = {\n${byteLines(table)}\n};`,
    `/* For the firmware's record. */
#ifdef __ELF__
__asm__(".globl ${OBJECTS_CHECKSUM_SYMBOL}\\n.set ${OBJECTS_CHECKSUM_SYMBOL}, ${crc32(table)}");
#endif`,
    ...indexed.flatMap(rowDefinitions),
    ...helpers,
    ...callbacks,
    `const dot3_objects dot3_user_objects = {
    .table = table,
    .table_length = sizeof table,
    .read = read_object,
    .write = write_object,
};`,
    ...own.notifications.map(notifyFunction),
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

function call(verb: 'get' | 'set' | 'check', { name, table }: OwnObject, args: string): string {
  return `${functionName(verb, name)}(${[...rowWords(table, 'arguments'), args].join(', ')})`;
}

function switchCase(number: number, name: string, statements: readonly string[]): string {
  const body = statements.join('\n').replace(/^/gm, '        ');
  return `    case ${number}: { /* ${name} */\n${body}\n    }\n`;
}

function readStatements(object: OwnObject): string[] {
  const { table, part } = object;
  const opening = isIndexed(table) ? openRow(table, 'DOT3_OBJECT_READ_ABSENT') : [];
  if (table && part !== undefined) {
    const keys = keysOf(table);
    const unused = keys.flatMap((key) => key.arguments.split(', ')).map((name) => `(void)${name}`);
    return [...opening, `${unused.join(', ')};`, `return ${keys[part]?.result};`];
  }
  const { local, getArguments, result } = cType(object);
  return [
    ...opening,
    local,
    `if (!${call('get', object, getArguments)})`,
    '    return DOT3_OBJECT_READ_ABSENT;',
    `return ${result};`,
  ];
}

function indexVariable(indexed: readonly IndexedTable[]): string {
  return indexed.length > 0 ? '    dot3_index index;\n    (void)index;\n' : '';
}

function readCallback(objects: readonly OwnObject[], indexed: readonly IndexedTable[]): string {
  const cases = [
    ...objects.map((object) => switchCase(object.number, object.name, readStatements(object))),
    ...indexed.map((table) =>
      switchCase(table.indexNumber, table.name, [
        `return dot3_rows_read(&${rowsName(table)}, row, value);`,
      ]),
    ),
  ];
  return `static int32_t read_object(void *context, uint32_t object, uint32_t row, uint8_t *value) {
${indexVariable(indexed)}    (void)context, (void)row, (void)value;
    switch (object) {
${cases.join('')}    default:
        return DOT3_OBJECT_READ_FAILED;
    }
}`;
}

function writeStatements(object: OwnObject): string[] {
  const { prepare, setArguments } = cType(object);
  return [
    ...(isIndexed(object.table) ? openRow(object.table, 'DOT3_WRITE_RESULT_COMMIT_FAILED') : []),
    ...prepare,
    'if (phase == DOT3_WRITE_PHASE_TEST)',
    `    return ${object.checked ? call('check', object, setArguments) : 'DOT3_WRITE_RESULT_OK'};`,
    `if (!${call('set', object, setArguments)})`,
    '    return DOT3_WRITE_RESULT_COMMIT_FAILED;',
    'return DOT3_WRITE_RESULT_OK;',
  ];
}

function writeCallback(objects: readonly OwnObject[], indexed: readonly IndexedTable[]): string {
  const writable = objects.filter(({ access }) => access === 'write');
  const cases = [
    ...writable.map((object) => switchCase(object.number, object.name, writeStatements(object))),
    ...indexed.map((table) =>
      switchCase(table.indexNumber, table.name, [
        `return dot3_rows_seek(&${rowsName(table)}, value, length);`,
      ]),
    ),
  ];
  return `static uint32_t write_object(void *context, uint32_t object, uint32_t row, uint32_t phase,
                             const uint8_t *value, size_t length) {
${indexVariable(indexed)}    (void)context, (void)row, (void)phase, (void)value, (void)length;
    switch (object) {
${cases.join('')}    default:
        return DOT3_WRITE_RESULT_COMMIT_FAILED;
    }
}`;
}

function notifyFunction(notification: OwnNotification): string {
  const { name, table, hasRow } = notification;
  const queue = `dot3_agent_notify(agent, ${notificationConstant(name)}, ${hasRow ? 'row' : '0'})`;
  if (!isIndexed(table)) return cFunction(notifySignature(notification), [`return ${queue};`]);
  return cFunction(notifySignature(notification), [
    ...makeIndex(table),
    `const uint32_t row = dot3_rows_find(&${rowsName(table)}, &index);`,
    `return row != 0 && ${queue};`,
  ]);
}

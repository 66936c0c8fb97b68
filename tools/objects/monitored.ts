/** Which of the user's own objects are collected, and which of them name rows. */
import type { OwnObject, OwnObjects, OwnTable } from './model.ts';

export function readable(own: OwnObjects | undefined): OwnObject[] {
  return own?.objects.filter(({ access }) => access !== 'notify') ?? [];
}

export function isCounter({ type }: OwnObject): boolean {
  return type === 'counter32' || type === 'counter64';
}

export function isNumber({ type }: OwnObject): boolean {
  return !['string', 'bytes', 'oid', 'ipaddress', 'bits'].includes(type);
}

/** Indexes are labels already, and a lock says nothing. */
export function collected(own: OwnObjects | undefined): OwnObject[] {
  return readable(own).filter(({ part, type }) => part === undefined && type !== 'lock');
}

/** A table's first text that cannot be set, such as a description. */
export function labelColumn(
  own: OwnObjects | undefined,
  table: OwnTable | undefined,
): OwnObject | undefined {
  const texts = collected(own).filter(
    (object) => table && object.table === table && object.type === 'string',
  );
  return texts.find(({ access }) => access === 'read') ?? texts[0];
}

/** With its units, and on one line. */
export function helpOf({ name, description, units }: OwnObject): string {
  return `${description || name}${units ? ` (${units})` : ''}`.replace(/\s+/g, ' ');
}

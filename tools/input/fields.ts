/** The kinds of value in a configuration, each with its own wording for a mistake. */
import { z } from 'zod';
import { ENTERPRISES, isOid, resolveOid } from '../catalogue/oid.ts';
import { fold, suggestion } from './problems.ts';

export type Field<Value> = z.ZodType<Value>;

const LAYOUT = /\r?\n|\t/g;

/** Stops at the length, so that an endless list costs one message. */
export function list<Item>(item: Field<Item>, max: number, what: string): Field<Item[]> {
  const checkLength = (value: unknown, context: z.RefinementCtx): unknown => {
    if (Array.isArray(value) && value.length > max) {
      context.addIssue(`has ${value.length} ${what}; the limit is ${max}`);
    }
    return value;
  };
  return z.preprocess(checkLength, z.array(item).max(max));
}

/** Text on one line, unless it is prose. The limit counts UTF-8 bytes, as the agent does. */
export function text(maxBytes: number, { isProse = false } = {}): z.ZodString {
  return z
    .string()
    .superRefine((value, context) => {
      const bytes = Buffer.byteLength(value);
      if (bytes > maxBytes) {
        context.addIssue(`is too long: ${bytes} bytes in UTF-8; the limit is ${maxBytes}`);
      } else if (/[\p{Cc}\p{Cs}]/u.test(isProse ? value.replace(LAYOUT, '') : value)) {
        context.addIssue('holds a control character or a broken \\u escape; write \\ as \\\\');
      }
    })
    .meta({ maxLength: maxBytes });
}

/** Text that may have line breaks and tabs. */
export function prose(maxBytes: number): z.ZodString {
  return text(maxBytes, { isProse: true });
}

export function name(maxBytes: number): z.ZodString {
  return text(maxBytes).min(1, 'must not be empty');
}

export function unquote(value: unknown): unknown {
  return typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value.trim()) ? Number(value) : value;
}

/** A whole number, which may stand in quotes. */
export function integer(min: number, max: number): Field<number> {
  const error = (issue: { input?: unknown }): string | undefined =>
    issue.input === undefined ? undefined : `must be a whole number from ${min} to ${max}`;
  return z.preprocess(
    unquote,
    z.int({ error, abort: true }).min(min, { error }).max(max, { error }),
  );
}

/** A function that is off, or on with its options: `true` takes their defaults. */
export function switchable<Shape extends z.ZodRawShape>(
  shape: Shape,
): Field<z.output<z.ZodObject<Shape>> | undefined> {
  const asOptions = (value: unknown): unknown => {
    if (typeof value !== 'boolean') return value;
    return value ? {} : undefined;
  };
  const error = ({ code }: { code: string }): string | undefined =>
    code === 'invalid_type'
      ? 'must be true or false, without quotes, or options in { }'
      : undefined;
  const options = z.strictObject(shape, { error }).optional();
  return z.preprocess(asOptions, options).meta({ type: ['boolean', 'object'] });
}

interface Spellings<Name> {
  /** Other names for a choice, in lower case and without punctuation. */
  readonly aliases?: Readonly<Record<string, Name>>;
  /** Well-known choices that are left out on purpose, each with its reason. */
  readonly refused?: readonly (readonly [RegExp, string])[];
}

export const ACCESS_SPELLINGS = {
  aliases: { ro: 'read', readonly: 'read', rw: 'write', readwrite: 'write' },
} as const;

/** One of a few names, in any case and with any punctuation: `SHA-256` is `sha256`. */
export function choice<const Name extends string>(
  names: readonly [Name, ...Name[]],
  { aliases = {}, refused = [] }: Spellings<NoInfer<Name>> = {},
): Field<Name> {
  const known = new Map([
    ...names.map((each) => [fold(each), each] as const),
    ...Object.entries(aliases),
  ]);
  const respell = (value: unknown): unknown =>
    typeof value === 'string' || typeof value === 'number'
      ? (known.get(fold(String(value))) ?? value)
      : value;
  const error = ({ input }: { input?: unknown }): string => {
    const valid = names.join(', ');
    if (input === undefined) return `is missing; give one of ${valid}`;
    const reason = refused.find(
      ([pattern]) => typeof input === 'string' && pattern.test(fold(input)),
    );
    return reason?.[1] ?? `must be one of ${valid}${suggestion(input, names)}`;
  };
  return z.preprocess(respell, z.enum(names, { error }));
}

/** Text that is first brought to one spelling, and must then pass a test. */
export function spelled(
  respell: (typed: string) => string,
  isValid: (value: string) => boolean,
  message: string,
): Field<string> {
  const tidy = (value: unknown): unknown =>
    typeof value === 'string' ? respell(value.trim()) : value;
  const error = (issue: { input?: unknown }): string | undefined =>
    issue.input === undefined ? undefined : `${message}, in quotes`;
  return z.preprocess(tidy, z.string({ error }).refine(isValid, { error: message, abort: true }));
}

/** net-snmp prints OIDs with a leading dot, or with `iso` for the first number. */
export function respellOid(typed: string): string {
  return typed.replace(/^\./, '').replace(/^iso\./, '1.');
}

export function oid(): Field<string> {
  return spelled(respellOid, isOid, 'must be a numeric OID such as 1.3.6.1.2.1.1');
}

/** An OID that may start with `enterprise`, which stands for the configured arc. */
export function ownOid(): Field<string> {
  return spelled(
    (typed) => respellOid(typed).replace(/^enterprises\./, `${ENTERPRISES}.`),
    (value) => /^(enterprise|\d)\./.test(value) && isOid(resolveOid(value)),
    'must be a numeric OID, or one under your enterprise arc such as enterprise.3.1.1',
  );
}

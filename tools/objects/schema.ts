/** How the user's own objects are declared. Rules that span keys are in `rules.ts`. */
import { z } from 'zod';
import { Limit, RowLimit } from '../../host/abi/core.ts';
import { ACCESS_SPELLINGS, choice, integer, list, ownOid, prose, text } from '../input/fields.ts';
import { unquote } from '../input/fields.ts';

export const ObjectLimit = {
  scalars: 256,
  tables: 32,
  columns: 64,
  rows: RowLimit.rows,
  /** What firmware keeps room for, in a table with an index that does not say. */
  usualRows: 16,
  indexParts: 8,
  bits: 64,
  decimals: 9,
  notifications: 64,
  notificationObjects: 16,
  values: 64,
  nameLength: 64,
  descriptionBytes: 1000,
  unitsBytes: 64,
  lastArc: 65535,
  oidBytes: 64,
} as const;

export const INT32 = [-(2 ** 31), 2 ** 31 - 1] as const;
export const UINT32 = [0, 2 ** 32 - 1] as const;

/** MIB compilers read these as keywords wherever they stand. */
export const KEYWORDS = ['current', 'deprecated', 'mandatory', 'obsolete', 'optional'];

const identifier = z
  .string()
  .max(ObjectLimit.nameLength, `is too long; the limit is ${ObjectLimit.nameLength} characters`)
  .regex(
    /^[a-z][A-Za-z0-9]*$/,
    'must start with a small letter and hold only letters and digits, as in fanSpeed',
  )
  .refine((name) => !KEYWORDS.includes(name), 'is a keyword in MIB files; choose another name');

const oid = ownOid();

const description = prose(ObjectLimit.descriptionBytes)
  .optional()
  .describe('Text for the MIB file.');

const INDEX_TYPES = ['integer', 'gauge32', 'timeticks', 'string', 'bytes', 'ipaddress'] as const;
const OTHER_TYPES = ['counter32', 'counter64', 'boolean', 'oid', 'bits', 'float', 'lock'] as const;

export function isIndexType(type: string): boolean {
  return INDEX_TYPES.some((each) => each === type);
}

const type = choice([...INDEX_TYPES, ...OTHER_TYPES], {
  aliases: {
    int: 'integer',
    integer32: 'integer',
    enum: 'integer',
    gauge: 'gauge32',
    unsigned32: 'gauge32',
    counter: 'counter32',
    bool: 'boolean',
    truthvalue: 'boolean',
    displaystring: 'string',
    octetstring: 'bytes',
    objectidentifier: 'oid',
    testandincr: 'lock',
  },
  refused: [
    [/^(double|real)/, 'is not offered; use float, or an integer with a "scale" such as 0.1'],
  ],
});

const SCALES = Array.from({ length: ObjectLimit.decimals + 1 }, (_, digits) =>
  Number(`1e-${digits}`),
);
const NOT_A_SCALE = 'must be a number such as 0.1, 0.01 or 0.001';

/** The digits after the point. */
export function decimalsOf(scale = 1): number {
  return SCALES.indexOf(scale);
}

const bound = integer(INT32[0], UINT32[1]);
const syntax = {
  range: z
    .tuple([bound, bound], 'must be [lowest, highest]')
    .optional()
    .describe('For integer and gauge32: [lowest, highest].'),
  values: z
    .record(identifier, integer(...INT32))
    .optional()
    .describe(
      'For integer: an enumeration, such as { "off": 1, "on": 2 }. For bits: their numbers.',
    ),
  minLength: integer(0, Limit.valueBytes)
    .optional()
    .describe('For string and bytes: the fewest bytes. Default: 0.'),
  maxLength: integer(1, Limit.valueBytes)
    .optional()
    .describe('For string and bytes: the most bytes. Default: 255.'),
  description,
};

const value = {
  name: identifier.describe('Its name in the MIB, and in the names of its functions.'),
  type: type.describe('Its type.'),
  access: choice(['read', 'write', 'notify'], ACCESS_SPELLINGS)
    .default('read')
    .describe('"write" lets managers with write access set it. "notify" is only in notifications.'),
  ...syntax,
  units: text(ObjectLimit.unitsBytes).optional().describe('Such as "degrees Celsius".'),
  scale: z
    .preprocess(
      unquote,
      z.number(NOT_A_SCALE).refine((scale) => SCALES.includes(scale), NOT_A_SCALE),
    )
    .optional()
    .describe('For integer and gauge32: with 0.1, managers show 271 as 27.1.'),
  checked: z
    .boolean()
    .optional()
    .describe('Adds a callback that can refuse a value before anything is set.'),
  stored: z.boolean().optional().describe('What a manager sets it to outlives a restart.'),
};

const scalar = z.strictObject({
  ...value,
  oid: oid.describe('Its OID, without the final .0.'),
  endsInZero: z
    .boolean()
    .optional()
    .describe("The OID's own last number is 0, so that its instance ends in .0.0."),
});

const columnNumber = integer(0, ObjectLimit.lastArc).optional();

const column = z.strictObject({
  ...value,
  column: columnNumber.describe('Its number. Default: one more than the column or index before.'),
});

const indexPart = z
  .preprocess(
    (typed) => (typeof typed === 'string' ? { name: typed } : typed),
    z.strictObject({
      name: identifier,
      type: type.optional().describe('Declares a hidden index. Left out: the name is of a column.'),
      ...syntax,
      column: columnNumber.describe('Its number. Default: the lowest that no column has.'),
    }),
  )
  .meta({ type: ['string', 'object'] });

const table = z.strictObject({
  name: identifier
    .regex(/.Table$/, 'must end in Table, as in sensorTable')
    .describe('Ends in Table.'),
  oid: oid.describe('The OID of the table. Cells are at OID.entry.column.row.'),
  entry: integer(0, ObjectLimit.lastArc)
    .optional()
    .describe("The number of the table's entry. Default: 1."),
  index: list(indexPart, ObjectLimit.indexParts, 'indexes')
    .refine((parts) => parts.length > 0, 'is empty; leave it out to number the rows from 1')
    .optional()
    .describe('What tells rows apart: names of columns, or hidden indexes. Rows then come and go.'),
  implied: z.boolean().optional().describe('The last index, a string, has no length before it.'),
  rows: integer(1, ObjectLimit.rows)
    .optional()
    .describe('Rows are numbered from 1 to this. With an index: the most at once, by default 16.'),
  columns: list(column, ObjectLimit.columns, 'columns').refine(
    (columns) => columns.length > 0,
    'is empty; a table needs a column',
  ),
  description,
});

const notification = z.strictObject({
  name: identifier,
  oid: oid.describe('Its OID. By custom the last number but one is 0.'),
  objects: list(z.string(), ObjectLimit.notificationObjects, 'objects')
    .default(() => [])
    .describe('The names of the objects to send with it: yours, or built-in ones.'),
  description,
});

export const objectsSchema = z.strictObject({
  module: z
    .string()
    .max(
      ObjectLimit.nameLength / 2,
      `is too long; the limit is ${ObjectLimit.nameLength / 2} characters`,
    )
    .regex(
      /^[A-Z][A-Za-z0-9]*(-[A-Za-z0-9]+)*-MIB$/,
      'must start with a capital, hold only letters, digits and single hyphens, and end in -MIB, as in ACME-SENSOR-MIB',
    )
    .default('DOT3-USER-MIB')
    .describe('The name of the MIB module and of its file.'),
  oid: oid.default('enterprise.3').describe('The OID of the module.'),
  organization: prose(ObjectLimit.descriptionBytes)
    .optional()
    .describe('Who publishes the module.'),
  contact: prose(ObjectLimit.descriptionBytes).optional().describe('How to reach them.'),
  revision: z.iso
    .date('must be a date such as 2026-01-31')
    .optional()
    .describe('The date of its last change.'),
  description,
  scalars: list(scalar, ObjectLimit.scalars, 'scalars').default(() => []),
  tables: list(table, ObjectLimit.tables, 'tables').default(() => []),
  notifications: list(notification, ObjectLimit.notifications, 'notifications').default(() => []),
});

export type Declarations = z.output<typeof objectsSchema>;
export type TableDeclaration = z.output<typeof table>;
export type IndexDeclaration = z.output<typeof indexPart>;
export type TypeName = z.output<typeof type>;
/** What a scalar and a column have in common. */
export type ValueDeclaration = Omit<z.output<typeof scalar>, 'oid' | 'endsInZero'>;

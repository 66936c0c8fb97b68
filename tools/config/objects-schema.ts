/** How the user's own objects are declared. Rules that span keys are in `objects-rules.ts`. */
import { z } from 'zod';
import { Limit } from '../../host/abi/core.ts';
import { resolveOid } from '../catalogue/oid.ts';
import {
  ACCESS_SPELLINGS,
  choice,
  integer,
  list,
  prose,
  respellOid,
  spelled,
  text,
} from './fields.ts';
import { isOid } from './oid.ts';

export const ObjectLimit = {
  scalars: 256,
  tables: 32,
  columns: 64,
  /** A walk asks for each row in turn, whether or not it exists. */
  rows: 1000,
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

/** Column 1 of every table is its index. */
export const FIRST_COLUMN = 2;

/** MIB compilers read these as keywords wherever they stand. */
const KEYWORDS = ['current', 'deprecated', 'mandatory', 'obsolete', 'optional'];

const identifier = z
  .string()
  .max(ObjectLimit.nameLength, `is too long; the limit is ${ObjectLimit.nameLength} characters`)
  .regex(
    /^[a-z][A-Za-z0-9]*$/,
    'must start with a small letter and hold only letters and digits, as in fanSpeed',
  )
  .refine((name) => !KEYWORDS.includes(name), 'is a keyword in MIB files; choose another name');

const oid = spelled(
  (typed) => respellOid(typed).replace(/^enterprises\./, '1.3.6.1.4.1.'),
  (value) => /^(enterprise|\d)\./.test(value) && isOid(resolveOid(value)),
  'must be a numeric OID, or one under your enterprise arc such as enterprise.3.1.1',
);

const description = prose(ObjectLimit.descriptionBytes)
  .optional()
  .describe('Text for the MIB file.');

const type = choice(
  ['integer', 'gauge32', 'counter32', 'counter64', 'timeticks', 'boolean', 'string', 'bytes'],
  {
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
    },
    refused: [
      [
        /^(float|double|real)/,
        'SNMP has no fractions; use an integer with units such as "0.1 degrees Celsius"',
      ],
    ],
  },
);

const bound = integer(INT32[0], UINT32[1]);
const value = {
  name: identifier.describe('Its name in the MIB and, in snake case, in C.'),
  type: type.describe('Its type.'),
  access: choice(['read', 'write'], ACCESS_SPELLINGS)
    .default('read')
    .describe('"write" lets managers with write access set it.'),
  range: z
    .tuple([bound, bound], 'must be [lowest, highest]')
    .optional()
    .describe('For integer and gauge32: [lowest, highest].'),
  values: z
    .record(identifier, integer(...INT32))
    .optional()
    .describe('For integer: an enumeration, such as { "off": 1, "on": 2 }.'),
  maxLength: integer(1, Limit.valueBytes)
    .optional()
    .describe('For string and bytes: the most bytes. Default: 255.'),
  units: text(ObjectLimit.unitsBytes).optional().describe('Such as "0.1 degrees Celsius".'),
  checked: z
    .boolean()
    .optional()
    .describe('Adds a callback that can refuse a value before anything is set.'),
  description,
};

const scalar = z.strictObject({ ...value, oid: oid.describe('Its OID, without the final .0.') });

const column = z.strictObject({
  ...value,
  column: integer(FIRST_COLUMN, ObjectLimit.lastArc)
    .optional()
    .describe('Its number. Default: one more than the column before, from 2.'),
});

const table = z.strictObject({
  name: identifier
    .regex(/.Table$/, 'must end in Table, as in sensorTable')
    .describe('Ends in Table.'),
  oid: oid.describe('The OID of the table. Cells are at OID.1.column.row.'),
  rows: integer(1, ObjectLimit.rows).describe(
    'Rows are numbered from 1 to this. Any may be absent.',
  ),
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
    .describe('The names of your scalars and columns to send with it.'),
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
/** What a scalar and a column have in common. */
export type ValueDeclaration = Omit<z.output<typeof scalar>, 'oid'>;

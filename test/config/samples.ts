import { join } from 'node:path';
import { ROOT } from '../../lib/paths.ts';

/** Uses every type of own object, a table and notifications. */
export const GREENHOUSE = join(ROOT, 'test', 'config', 'greenhouse.json');

const HOSTILE = '" END */ #error x /* // \\ ??/ -- ＂ ＊／ 温度 %s $& \\';

/** Text that tries to leave its quotes and comments, names near keywords, and scattered OIDs. */
export const AWKWARD = {
  enterprise: '1.3.6.1.4.1.99999.7.8',
  objects: {
    module: 'Awkward-2-MIB',
    oid: 'enterprise.40.1',
    description: `${HOSTILE}\n\n\t${HOSTILE}\r\n*\n/ ??\n/`,
    organization: HOSTILE,
    contact: HOSTILE,
    revision: '2025-03-04',
    scalars: [
      {
        name: 'int',
        oid: '1.3.6.1.3.77.1',
        type: 'string',
        description: `${HOSTILE}\n*\n/\t`.repeat(12),
        units: HOSTILE,
      },
      {
        name: 'constructor',
        oid: '1.3.6.1.4.1.99999.5',
        type: 'integer',
        range: [-2147483648, -2147483648],
      },
      {
        name: 'x'.repeat(64),
        oid: 'enterprise.40.1.2147483647.65535',
        type: 'bytes',
        access: 'write',
        checked: true,
      },
    ],
    tables: [
      {
        name: 'aTable',
        oid: 'enterprise.41',
        rows: 1,
        description: HOSTILE,
        columns: [{ name: 'aValue', type: 'boolean' }],
      },
    ],
    notifications: [{ name: 'aNotice', oid: 'enterprise.42.0.1', description: HOSTILE }],
  },
};

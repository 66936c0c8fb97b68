import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { startBoard } from '../../tools/api.ts';
import { entriesOf } from '../../tools/catalogue/index.ts';
import { resolveOid } from '../../tools/catalogue/oid.ts';
import { chipFacts, supportOf } from '../../tools/docs/chip-support.ts';
import { isOfPort, objectsPage, PAGE_COMMAND, PAGE_FILE } from '../../tools/docs/objects-page.ts';
import { Manager } from '../support/net-snmp.ts';

test('the table of objects in the docs is current', () => {
  assert.ok(readFileSync(PAGE_FILE, 'utf8') === objectsPage(), `run: ${PAGE_COMMAND}`);
});

for (const omitUnmeasured of [false, true]) {
  test(`the agent serves what the table says, with omitUnmeasured ${omitUnmeasured}`, async (t) => {
    const board = await startBoard({
      config: { omitUnmeasured, lldp: true, communities: [{ name: 'public' }] },
    });
    t.after(() => board.stop());
    const served = [...(await new Manager(board.port).bulkWalk('.1', 50)).keys()];
    for (const [at, { kind, info }] of chipFacts().entries()) {
      for (const entry of entriesOf()
        .filter(isOfPort)
        .filter(({ modules }) => !modules.includes('IP-MIB'))) {
        const row = `${resolveOid(entry.oid)}${entry.group.table.rows === 'draft' ? '.1' : ''}.${at + 1}.`;
        const support = supportOf(entry, info);
        const isOmitted =
          omitUnmeasured && support === 'not measured' && 'counter' in entry.object.shows;
        const isServed = served.some((oid) => `${oid}.`.startsWith(row));
        assert.equal(
          isServed,
          support !== 'absent' && !isOmitted,
          `${entry.object.name} on ${kind}`,
        );
      }
    }
  });
}

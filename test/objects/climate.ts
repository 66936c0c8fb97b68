/** What examples/climate must do, in the simulator and on a board. */
import assert from 'node:assert/strict';
import { LOOPBACK, type Manager, startSnmptrapd } from '../support/net-snmp.ts';
import { OWN } from './samples.ts';

const ENTRY = '1.3.6.1.2.1.99.1.1.1';

export async function receiverFor(t) {
  const receiver = await startSnmptrapd();
  t.after(receiver.stop);
  const receive = async (oid: string) => {
    const isIt = ({ varbinds }) => varbinds.get('1.3.6.1.6.3.1.1.4.1.0') === `OID: .${oid}`;
    return (await receiver.waitFor(isIt)).varbinds;
  };
  return { targets: [{ address: LOOPBACK, port: receiver.port, community: 'public' }], receive };
}

export async function checkClimate(
  manager: Manager,
  command: (line: string) => Promise<void>,
  receive: (oid: string) => Promise<Map<string, string>>,
) {
  assert.equal(await manager.get(`${ENTRY}.5.1`), 'INTEGER: 2');
  // 0x6820 of 65536 across 165 degrees, from -40; and 0x7340 across 100 percent.
  await command('i2c 0x40 0 0x20 0x68 0x40 0x73');
  const values = [...(await manager.walk(ENTRY)).values()].map((value) =>
    value.replace(/^\w+: /, ''),
  );
  const [stamp] = values.splice(12, 2);
  assert.equal(values.join(), '8,9,9,9,1,1,271,450,1,1,"degrees Celsius","percent",500,500');
  const age = Number(await manager.get('1.3.6.1.2.1.1.3.0')) - Number(stamp);
  assert.ok(Number(stamp) > 0 && age >= 0, `${stamp} ${age}`);

  await manager.set(`${OWN}.1.1.0`, 'i', '270');
  const alarm = await receive(`${OWN}.0.1`);
  assert.deepEqual(
    [alarm.get(`${ENTRY}.4.1`), alarm.get(`${OWN}.1.1.0`)],
    ['INTEGER: 271', 'INTEGER: 270'],
  );
  await command('i2c 0x40');
  assert.equal(await manager.get(`${ENTRY}.5.2`), 'INTEGER: 2');
}

/** A push that moves a board, with Linux at the other end of the cable. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { oidOf } from '../../tools/catalogue/index.ts';
import { configFile } from '../firmware/support.ts';
import { NEW, NEW_ADMIN, OLD } from '../push/support.ts';
import { v3 } from '../support/net-snmp.ts';
import { outputOf } from '../support/process.ts';
import { startLinux } from './linux.ts';
import { obstacle } from './namespace.ts';

const skip = obstacle();
if (skip) console.error(`\n*** NOT TESTED AGAINST LINUX: ${skip} ***\n`);

it(
  'a push follows a board to a new address and port, and then by mDNS to one from DHCP',
  { skip },
  async (t) => {
    const linux = await startLinux();
    t.after(() => linux.close());
    await linux.startDnsmasq();
    const config = { ...OLD, network: { address: '192.0.2.20/24' } };
    await linux.plug('tap0', {
      board: 'w5500-evb-pico',
      engine: 'aot',
      config,
      id: 'E660D073000000AB',
    });
    await linux.ping('192.0.2.20');

    const moved = configFile({ ...NEW, network: { address: '192.0.2.30/24', port: 1161 } });
    const both = await linux.runDot3('push', '192.0.2.20', '192.0.2.21', moved);
    assert.match(both.stderr, /no two boards can share/);
    const first = await linux.runDot3('push', '192.0.2.20', moved, '--config', configFile(OLD));
    assert.match(outputOf(first), /it now answers at 192\.0\.2\.30:1161/);

    const second = await linux.runDot3(
      'push',
      '192.0.2.30:1161',
      configFile({ ...NEW, mdns: true }),
    );
    const [, leased] = /it now answers at (192\.0\.2\.1\d\d):161/.exec(outputOf(second)) ?? [];
    const values = await linux.snmp('snmpget', v3(NEW_ADMIN), leased, oidOf('dot3PushState.0'));
    assert.deepEqual([...values.values()], ['INTEGER: 3']);
  },
);

/** A shipping image in a closet that Linux plays: spanning tree, a tagged VLAN, and DHCP that comes late. */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { oidOf } from '../../tools/catalogue/index.ts';
import { eventually, outputOf } from '../support/process.ts';
import { BRIDGE, LINUX, startLinux } from './linux.ts';
import { obstacle } from './namespace.ts';

const MAC = '02:00:5e:00:53:30';
const BOARD_ID = 'E660D07300000003';
const CONFIG = {
  system: { name: 'closet-3' },
  communities: [{ name: 'public' }],
  targets: [{ address: LINUX.ipv4, community: 'traps' }],
  network: { macAddress: MAC, vlan: 20 },
  mdns: true,
};
/** In hundredths of a second. A port listens for this long, and then learns for as long. */
const FORWARD_DELAY = 200;

describe("behind Linux's spanning tree, on a tagged VLAN", { skip: obstacle() }, () => {
  let linux: Awaited<ReturnType<typeof startLinux>>;
  let board: Awaited<ReturnType<typeof linux.plug>>;
  let receiver: Awaited<ReturnType<typeof linux.startSnmptrapd>>;

  before(async () => {
    linux = await startLinux();
    await linux.line(
      `ip link set ${BRIDGE} type bridge forward_delay ${FORWARD_DELAY} stp_state 1`,
    );
    receiver = await linux.startSnmptrapd('authCommunity log traps');
    board = await linux.plug('tap0', {
      board: 'pico-enc28j60',
      engine: 'aot',
      config: CONFIG,
      id: BOARD_ID,
    });
    // Not every kernel has VLAN interfaces, so the emulator's switch takes the tags off. tshark
    // reads them on the cable.
    await board.command('lan vlan 20');
  });
  after(() => linux?.close());

  it('is found with no lease, and dot3 status tells why', async () => {
    await board.waitForLine(/dot3: no DHCP answer/);
    await board.waitForLine(/dot3: name closet-3\.local/);
    const found = outputOf(await linux.runDot3('discover', '--interface', BRIDGE));
    const [, address] = /^closet-3\.local +(169\.254\.\S+)/m.exec(found)!;
    const [route] = /ip route add .*/.exec(found)!;
    await linux.line(route.replace('INTERFACE', BRIDGE));
    const { stdout } = await linux.runDot3('status', address, '--sample', '0');
    assert.match(stdout, /^WARNING: no DHCP lease/);
  });

  it('is not confirmed there by a push, which has taken its address away', async () => {
    const search = [process.execPath, '--import', 'tsx', join(import.meta.dirname, 'search.ts')];
    assert.equal((await linux.must(...search, BOARD_ID)).trim(), '');
  });

  it('gets a lease from dnsmasq under its name, and loses no trap', async () => {
    const server = await linux.startDnsmasq('--log-dhcp');
    await server.waitForLine(new RegExp(`DHCPACK.* ${MAC} closet-3`));
    const traps = () =>
      receiver.lines.flatMap((line) =>
        ['coldStart', 'linkDown', 'linkUp'].filter((name) => line.includes(oidOf(name))),
      );
    await eventually(async () => assert.equal(traps()[0], 'coldStart'));
    await board.command('unplug 1');
    // Linux takes up to a second to act on a lost carrier.
    await eventually(async () =>
      assert.match(await linux.line('bridge link show dev tap0'), /state disabled/),
    );
    await board.command('plug 1');
    await eventually(async () => assert.deepEqual(traps().slice(-2), ['linkDown', 'linkUp']));
  });

  it('has tagged every frame, and named itself from the first DISCOVER on', async () => {
    assert.deepEqual(
      new Set(await board.captured(`eth.src == ${MAC}`, 'vlan.id')),
      new Set(['20']),
    );
    const fields = ['dhcp.option.hostname', 'dhcp.hw.mac_addr'];
    const discoveries = await board.captured('dhcp.option.dhcp == 1', ...fields);
    assert.deepEqual(new Set(discoveries), new Set([`closet-3 ${MAC},${MAC}`]));
    const faulty = `eth.src == ${MAC} && (_ws.malformed || _ws.expert.severity >= error)`;
    assert.deepEqual(await board.captured(faulty), []);
  });
});

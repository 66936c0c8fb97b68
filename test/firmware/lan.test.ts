/** The shipping images behind the emulator's `lan` commands. test/lan has every habit, on a faster board. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { oidOf } from '../../tools/catalogue/index.ts';
import { requestPdu, v2cMessage } from '../../tools/codec/index.ts';
import { runEmulatorCommand } from '../../tools/emulator/commands.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { notificationIn, TRAPS } from '../lan/scene.ts';
import { runDot3 } from '../support/process.ts';
import { boot, COMMUNITIES, imageOf, powerOn, repliesDuring } from './support.ts';
import { SECOND, sendRequest } from './support.ts';

async function imageFor(board, settings: object) {
  const elf = await buildFirmware({ board, engine: 'aot' });
  return imageOf(elf, { communities: COMMUNITIES, ...settings });
}

for (const name of ['w5500-evb-pico', 'pico-enc28j60'] as const) {
  it(`${name} on a tagged port that blocks loses no trap, and answers in frames of any size`, async () => {
    const image = await imageFor(name, { network: { vlan: 20 }, targets: [TRAPS] });
    const { board, faults } = powerOn(image, { board: name });
    const command = (line: string) => runEmulatorCommand(line, board);
    const traps: unknown[] = [];
    board.lan.on(
      'datagram',
      ({ toPort, data }) => toPort === 162 && traps.push(notificationIn(data).name),
    );
    await command('lan stp 12');
    await board.waitUntilReachable();
    board.run(SECOND);
    const atStart = traps.splice(0);
    assert.equal(atStart[0], 'coldStart');
    for (const line of ['unplug 1', 'lan subnet 198.51.100.0/24', 'lan dhcp no-nak', 'plug 1']) {
      await command(line);
    }
    board.run(17 * SECOND);
    assert.deepEqual(traps, ['linkDown', 'linkUp']);

    const unknown = (arcs: number) => `${oidOf('sysContact')}${'.1'.repeat(arcs)}`;
    const oids = [...Array(12).fill(unknown(100)), unknown(71)];
    const longest = v2cMessage('public', requestPdu('get', oids));
    assert.equal(longest.length, 1472);
    await command('lan mtu 576');
    await command('lan ping 3000');
    const replies = repliesDuring(board, () => {
      sendRequest(board, longest);
      board.run(SECOND / 2);
    });
    assert.deepEqual([replies.map(({ length }) => length), faults], [[longest.length], []]);
  });
}

describe('a board whose way out is broken', () => {
  const board = 'w5500-evb-pico';

  async function start(test, settings: object) {
    const running = await boot(await imageFor(board, settings), { board });
    test.after(running.close);
    const status = (...flags: string[]) =>
      runDot3(['status', `127.0.0.1:${running.port}`, '-c', 'public', '--sample', '0', ...flags]);
    return { ...running, status, command: (line) => runEmulatorCommand(line, running.board) };
  }

  it('tells dot3 status of its lease, a silent gateway and a rival', async (test) => {
    const { status, command, board, serial } = await start(test, {});
    const sound = await status();
    assert.match(sound.stdout, /^OK/);
    assert.match(sound.stdout, /DHCP +leased from 192\.0\.2\.1, .* left of 1 h/);
    assert.match(sound.stdout, /Gateway +192\.0\.2\.1 answers\n/);

    await command('lan gateway silent');
    board.run(40 * SECOND);
    await command('lan claim on');
    board.run(SECOND);
    const { findings, network } = JSON.parse((await status('--json')).stdout);
    assert.deepEqual(
      findings.map(({ id }) => id),
      ['gateway-silent', 'address-conflict'],
    );
    assert.deepEqual([network.gateway, network.rival], ['192.0.2.1', '02:d0:73:ff:ff:02']);
    assert.match((await status()).stdout, /Address +claimed by another host once, last by 02:d0/);
    assert.ok(serial.includes('dot3: the gateway 192.0.2.1 does not answer'));
  });

  it('has a link-local address while DHCP is silent, and says why', async (test) => {
    const { status, command, serial } = await start(test, { mdns: true });
    await command('lan dhcp silent');
    await command('restart');
    assert.match(serial.join('\n'), /dot3: no DHCP answer.*\ndot3: address 169\.254\./);
    const { stdout, status: exit } = await status();
    assert.match(stdout, /^WARNING: no DHCP lease/);
    assert.equal(exit, 1);
  });
});

it('a lan command with a mistake says what is wrong', async () => {
  const name = 'w5500-evb-pico';
  const { board } = powerOn(await imageFor(name, {}), { board: name });
  const mistakes = {
    lan: /habit is missing; it is one of stp, vlan/,
    'lan spt 3': /stp/,
    'lan stp': /usage: lan stp SECONDS/,
    'lan vlan 4095': /from 1 to 4094/,
    'lan vlan off 2': /unexpected "2"/,
    'lan subnet 192.0.2.0/30': /no subnet of \/28 or larger/,
    'lan subnet 224.0.0.0/24': /no subnet/,
    'lan prefix 2001:db8::/48': /no prefix of IPv6/,
    'lan loss 101': /from 0 to 100/,
  };
  for (const [line, message] of Object.entries(mistakes)) {
    await assert.rejects(runEmulatorCommand(line, board), message);
  }
  board.leaveLan();
  await assert.rejects(runEmulatorCommand('lan dhcp silent', board), /TAP device replaces/);
});

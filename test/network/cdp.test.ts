/** lldpd as the switch: what it sends in a namespace is captured, and played to a simulated board. */
import assert from 'node:assert/strict';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test, type TestContext } from 'node:test';
import { Monitor } from '../../tools/status/monitor.ts';
import { clientOf } from '../status/support.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { obstacle, openNamespace } from './namespace.ts';

const skip = obstacle();

const Pcap = { headerBytes: 24, recordBytes: 16, lengthOffset: 8 };
const SHORTEST_FRAME = 60;
const CDP_VERSION_OFFSET = 22;
const SETTINGS = [
  'system hostname linux-switch',
  'system description "a Linux bridge"',
  'lldp portidsubtype ifname',
  'lldp tx-interval 1',
  'lldp tx-hold 60',
  'med policy application voice tagged vlan 70',
  'dot3 power pse supported enabled powerpairs signal class class-4 type 2 source primary priority low requested 25500 allocated 25500',
];

function framesIn(pcap: Buffer): Buffer[] {
  const frames: Buffer[] = [];
  for (
    let at = Pcap.headerBytes;
    at < pcap.length;
    at += Pcap.recordBytes + frames.at(-1)!.length
  ) {
    const start = at + Pcap.recordBytes;
    frames.push(pcap.subarray(start, start + pcap.readUInt32LE(at + Pcap.lengthOffset)));
  }
  return frames;
}

/** A frame of LLDP and one of CDP. `forceCdp` is lldpd's option for a version. */
async function captureLldpd(t: TestContext, forceCdp: string) {
  const namespace = await openNamespace();
  t.after(namespace.close);
  const folder = temporaryFolder();
  // lldpcli gives up its rights, and must still reach the socket.
  for (const path of [folder, dirname(folder)]) chmodSync(path, 0o755);
  const [settings, socket, pcap] = ['conf', 'socket', 'pcap'].map((name) => join(folder, name));
  writeFileSync(settings, SETTINGS.map((one) => `configure ${one}\n`).join(''));
  await namespace.line('ip link add switch0 type veth peer name board0');
  await namespace.line('ip address add 192.0.2.1/24 dev switch0');
  for (const name of ['switch0', 'board0']) await namespace.line(`ip link set ${name} up`);
  const options = ['-d', '-l', forceCdp, '-M', '4', '-u', socket, '-O', settings, '-I', 'switch0'];
  await namespace.start(['lldpd', ...options]).waitForLine(/resume/);
  const filter = 'ether dst 01:00:0c:cc:cc:cc or ether proto 0x88cc';
  await namespace.must(
    'dumpcap',
    ...'-q -P -i board0 -c 3 -a duration:30'.split(' '),
    '-f',
    filter,
    '-w',
    pcap,
  );
  const frames = framesIn(readFileSync(pcap));
  const isLldp = (frame: Buffer) => frame.readUInt16BE(12) === 0x88cc;
  return { lldp: frames.find(isLldp)!, cdp: frames.find((frame) => !isLldp(frame))! };
}

for (const [version, option] of [
  [1, '-cc'],
  [2, '-ccccc'],
] as const) {
  test(
    `lldpd is a neighbour by CDP version ${version}, and the same one when LLDP follows`,
    { skip },
    async (t) => {
      const { lldp, cdp } = await captureLldpd(t, option);
      assert.equal(cdp[CDP_VERSION_OFFSET], version);
      const config = { communities: [{ name: 'public' }], lldp: { send: false } };
      const board = await boardFor(t, { ports: ['w5500'], config });
      const neighboursAfter = async (frame: Buffer) => {
        const bytes = Buffer.concat([frame], Math.max(frame.length, SHORTEST_FRAME));
        board.internals.segments[0].cable.send({ bytes });
        await commands(board, 'advance 0.2');
        const { ports } = await new Monitor(clientOf(t, board.port)).poll();
        return ports[0].neighbours?.map(({ name, portId, voiceVlan, poe }) => [
          name,
          portId,
          voiceVlan,
          poe,
        ]);
      };
      assert.deepEqual(await neighboursAfter(cdp), [
        ['linux-switch', 'switch0', undefined, undefined],
      ]);
      assert.deepEqual(await neighboursAfter(lldp), [
        ['linux-switch', 'switch0', 70, { watts: 25.5 }],
      ]);
    },
  );
}

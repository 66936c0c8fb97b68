/** Linux at the far end of the cable: its stack, dnsmasq, lldpd and net-snmp, in a namespace. */
import { chmodSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { PicoBoard } from '../../tools/firmware/boards.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { imageOf } from '../firmware/support.ts';
import { parseVarbinds, temporaryFolder } from '../support/net-snmp.ts';
import { eventually, outputOf, run } from '../support/process.ts';
import { openNamespace } from './namespace.ts';

/** All from the ranges that are reserved for documentation. */
export const LINUX = { ipv4: '192.0.2.1', ipv6: '2001:db8::1', mac: '02:00:5e:00:53:01' };
export const BRIDGE = 'br0';

interface Plugged {
  readonly board: PicoBoard;
  readonly engine: 'wasm3' | 'aot';
  readonly config: object;
  readonly id: string;
}

/** Each board has a TAP device, and those are the ports of one bridge. */
export async function startLinux() {
  const namespace = await openNamespace();
  const folder = temporaryFolder();
  // lldpcli gives up its rights, and must still reach the socket.
  for (const path of [folder, dirname(folder)]) chmodSync(path, 0o755);
  const file = (name: string) => join(folder, name);
  const { line, start, must } = namespace;
  await line(`ip link add ${BRIDGE} address ${LINUX.mac} type bridge mcast_snooping 0`);
  await line(`sysctl -qw net.ipv6.conf.${BRIDGE}.accept_dad=0`);
  await line(`ip address add ${LINUX.ipv4}/24 dev ${BRIDGE}`);
  await line(`ip address add ${LINUX.ipv6}/64 dev ${BRIDGE}`);
  await line(`ip link set ${BRIDGE} up`);

  async function plug(tap: string, { board, engine, config, id }: Plugged) {
    const elf = await buildFirmware({ board, engine });
    writeFileSync(file(`${tap}.uf2`), imageOf(elf, config).toUf2());
    await line(`ip tuntap add ${tap} mode tap`);
    // What lldpd will say of its port.
    await line(`ethtool -s ${tap} speed 100 duplex full autoneg off`);
    await line(`sysctl -qw net.ipv6.conf.${tap}.disable_ipv6=1`);
    await line(`ip link set ${tap} master ${BRIDGE} up`);
    const pcap = file(`${tap}.pcap`);
    const flags = ['--board', board, '--board-id', id, '--tap', tap, '--pcap', pcap];
    const emulator = namespace.startDot3('emulate', file(`${tap}.uf2`), ...flags);
    await emulator.waitForLine(/dot3: link up/);
    return {
      ...emulator,
      image: file(`${tap}.uf2`),
      async command(text: string) {
        const from = emulator.lines.length;
        emulator.type(text);
        await emulator.waitForLine(/^ok$/, from);
      },
      /** The fields of the captured frames that pass a filter, a line for each frame. */
      async captured(filter: string, ...fields: string[]) {
        const checks = ['ip', 'udp'].flatMap((protocol) => [
          '-o',
          `${protocol}.check_checksum:TRUE`,
        ]);
        const shown = ['frame.number', ...fields].flatMap((field) => ['-e', field]);
        const args = ['-n', '-r', pcap, ...checks, '-Y', filter, '-T', 'fields', ...shown];
        const output = outputOf(
          await run('tshark', args, { PATH: process.env.PATH, HOME: folder }),
        );
        return output
          .split('\n')
          .filter(Boolean)
          .map((frame) => frame.split('\t').slice(1).join(' '));
      },
    };
  }

  async function startDnsmasq(...more: string[]) {
    const quiet = [
      '--conf-file=/dev/null',
      '--no-resolv',
      '--no-hosts',
      '--port=0',
      '--leasefile-ro',
    ];
    const ranges = ['192.0.2.100,192.0.2.199,1h', '2001:db8::,ra-only'].map(
      (range) => `--dhcp-range=${range}`,
    );
    const daemon = start([
      'dnsmasq',
      '--no-daemon',
      ...quiet,
      '--no-ping',
      `--interface=${BRIDGE}`,
      ...ranges,
      ...more,
    ]);
    await daemon.waitForLine(/DHCP, IP range/);
    return daemon;
  }

  /** Returns lldpcli. */
  async function startLldpd(taps: string) {
    const socket = file('lldpd.socket');
    const settings = ['hostname linux-switch', 'description "a Linux bridge"'].map(
      (one) => `configure system ${one}`,
    );
    writeFileSync(
      file('lldpd.conf'),
      [...settings, 'configure lldp portidsubtype ifname', ''].join('\n'),
    );
    const daemon = start(['lldpd', '-d', '-u', socket, '-O', file('lldpd.conf'), '-I', taps]);
    await daemon.waitForLine(/resume/);
    return (...words: string[]) => must('lldpcli', '-u', socket, '-f', 'keyvalue', ...words);
  }

  /** On every address, of both versions. Each line that it prints is one notification. */
  async function startSnmptrapd(...configuration: string[]) {
    writeFileSync(file('snmptrapd.conf'), [...configuration, ''].join('\n'));
    const flags = [
      '-f',
      '-Lo',
      '-C',
      '-c',
      file('snmptrapd.conf'),
      '-n',
      '-X',
      '-On',
      '-F',
      '%b|%P|%v\\n',
    ];
    const daemon = start(['snmptrapd', ...flags, 'udp:162', 'udp6:162']);
    await daemon.waitForLine(/^NET-SNMP version/);
    return daemon;
  }

  /** One of net-snmp's commands. */
  async function snmp(command: string, credentials: string[], host: string, ...operands: string[]) {
    const agent = host.includes(':') ? `udp6:[${host}]` : host;
    return parseVarbinds(
      await must(command, '-t5', '-r1', '-Onet', ...credentials, agent, ...operands),
    );
  }

  const ping = (host: string, ...flags: string[]) =>
    eventually(() => must('ping', '-n', '-c1', '-W2', ...flags, host));

  return { ...namespace, plug, startDnsmasq, startLldpd, startSnmptrapd, snmp, ping };
}

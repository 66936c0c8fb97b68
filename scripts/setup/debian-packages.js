/** Installs the Debian packages that the tests, the benchmark and the linters need. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fail, ROOT, runStep } from './shell.js';

/**
 * @typedef {object} Need
 * @property {string} name the package, on Debian 12 and 13 alike
 * @property {string} [program] the need is met if this is on the path, wherever it came from
 * @property {boolean | string} [service] it installs a service, of this name or else of its own
 */

/** @type {Need[]} */
const NATIVE = [
  { name: 'gcc', program: 'cc' },
  { name: 'libc6-dev' },
  { name: 'wabt', program: 'wasm2c' },
];

/** @type {Need[]} */
const FIRMWARE = [
  { name: 'gcc-arm-none-eabi', program: 'arm-none-eabi-gcc' },
  { name: 'libnewlib-arm-none-eabi' },
  { name: 'cmake', program: 'cmake' },
  { name: 'make', program: 'make' },
  { name: 'python3', program: 'python3' },
  // For the SDK's pioasm.
  { name: 'g++', program: 'c++' },
  { name: 'ninja-build', program: 'ninja' },
  { name: 'dpkg-dev' },
];

/** @type {Need[]} */
const ESP32_COMPILERS = [
  { name: 'gcc-riscv64-unknown-elf', program: 'riscv64-unknown-elf-gcc' },
  { name: 'gcc-xtensa-lx106', program: 'xtensa-lx106-elf-gcc' },
  { name: 'libnewlib-dev' },
];

/** @type {Need[]} */
const FUZZER = [{ name: 'clang', program: 'clang' }, { name: 'libclang-rt-dev' }];

/** @type {Need[]} */
const NET_SNMP = [
  { name: 'snmp', program: 'snmpget' },
  { name: 'snmpd', program: 'snmpd', service: true },
];

/** @type {Need[]} */
const OTHER_PEERS = [
  { name: 'snmptrapd', program: 'snmptrapd', service: true },
  { name: 'smitools', program: 'smilint' },
  { name: 'prometheus-snmp-exporter', program: 'prometheus-snmp-exporter', service: true },
  { name: 'prometheus', program: 'prometheus', service: true },
  { name: 'git', program: 'git' },
];

/** @type {Need[]} */
const LINUX_NEIGHBOUR = [
  { name: 'iproute2', program: 'ip' },
  { name: 'procps', program: 'sysctl' },
  { name: 'iputils-ping', program: 'ping' },
  { name: 'ethtool', program: 'ethtool' },
  { name: 'dnsmasq-base', program: 'dnsmasq' },
  { name: 'lldpd', program: 'lldpd', service: true },
  { name: 'tshark', program: 'tshark' },
  { name: 'mrtg', program: 'cfgmaker', service: true },
];

/** @type {Need[]} */
const ZABBIX = [
  // First, so that the front end does not bring a web server.
  { name: 'php-cgi' },
  { name: 'postgresql', service: true },
  { name: 'zabbix-server-pgsql', service: 'zabbix-server' },
  { name: 'zabbix-frontend-php' },
  { name: 'php-cli' },
  { name: 'php-pgsql' },
];

/** @type {Need[]} */
const LINTERS = [
  { name: 'shellcheck', program: 'shellcheck' },
  { name: 'git', program: 'git' },
];

/** @type {Need[]} */
const TESTS = [
  ...NATIVE,
  ...FIRMWARE,
  ...ESP32_COMPILERS,
  ...FUZZER,
  ...NET_SNMP,
  ...OTHER_PEERS,
  ...LINUX_NEIGHBOUR,
];

/** @type {Record<string, Need[]>} */
export const NEEDS = {
  // A missing C compiler is reported by what needs it.
  quick: [],
  soak: NATIVE,
  zabbix: [...NATIVE, ...NET_SNMP, ...ZABBIX],
  fuzz: [...NATIVE, ...FIRMWARE, ...FUZZER],
  bench: [...NATIVE, ...FIRMWARE, ...NET_SNMP],
  test: TESTS,
  lint: LINTERS,
  ci: [...TESTS, ...LINTERS],
};

/**
 * @param {string} program
 * @returns {boolean}
 */
function hasProgram(program) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.some((folder) => existsSync(join(folder, program)));
}

/**
 * @param {string} program
 * @param {string[]} args
 * @returns {string | undefined} undefined if it fails
 */
function outputOf(program, ...args) {
  const { status, stdout } = spawnSync(program, args, { encoding: 'utf8' });
  return status === 0 ? stdout : undefined;
}

/**
 * @param {Need} need
 * @returns {boolean}
 */
function isMet({ name, program }) {
  if (program) return hasProgram(program);
  // Other systems cannot be asked about a library; what needs it will say so.
  if (!hasProgram('dpkg-query')) return true;
  return outputOf('dpkg-query', '--show', '--showformat=${db:Status-Status}', name) === 'installed';
}

/** @returns {string[] | undefined} what to put before a command to run it as root */
function asRoot() {
  if (process.getuid?.() === 0) return [];
  return outputOf('sudo', '-n', 'true') === undefined ? undefined : ['sudo', '-n'];
}

/**
 * @param {readonly Need[]} needs
 * @param {() => void} beforeInstalling called only if there is something to install
 * @returns {void}
 */
export function installDebianPackages(needs, beforeInstalling) {
  const missing = needs.filter((need) => !isMet(need));
  if (missing.length === 0) return;
  const names = missing.map(({ name }) => name);
  const root = hasProgram('apt-get') ? asRoot() : undefined;
  if (!root) {
    fail(
      'some programs are missing. On Debian, install them with:\n' +
        `  sudo apt-get install --no-install-recommends ${names.join(' ')}`,
    );
  }
  console.error(`dot3: installing Debian packages: ${names.join(' ')}`);
  beforeInstalling();
  const services = missing.flatMap(({ name, service }) =>
    service === true ? name : service || [],
  );
  const script = join(ROOT, 'scripts', 'setup', 'apt-install.sh');
  runStep(`install ${names.join(' ')}`, [...root, 'sh', script, services.join(' '), ...names]);
}

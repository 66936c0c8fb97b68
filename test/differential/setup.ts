/** One configuration, written for both agents, under which they show the same objects. */
import { oidOf } from '../../tools/catalogue/index.ts';
import { createUser, type User } from '../support/net-snmp.ts';

export const Community = { reader: 'reader', walker: 'walker', writer: 'writer' } as const;

export const OPEN_USER: User = { name: 'open' };
export const SECURE_USER: User = {
  name: 'secure',
  auth: 'sha256',
  authPassphrase: 'authentication',
  priv: 'aes128',
  privPassphrase: 'confidentiality',
};

export const ENGINE_ID = Buffer.from('80007ed904646f7433', 'hex');

/** All that the walker sees, so that each name has the same successor in both agents. */
export const WALKED = [
  'sysObjectID.0',
  'sysUpTime.0',
  'sysContact.0',
  'sysName.0',
  'ifIndex.1',
  'snmpEnableAuthenTraps.0',
  'ifHCInOctets.1',
  'snmpSetSerialNo.0',
].map((name) => oidOf(name));

/** snmpd can write to the machine's interfaces, so no request may reach beyond these. */
export const WRITTEN = ['1.3.6.1.2.1.1', '1.3.6.1.2.1.11', oidOf('snmpSetSerialNo')];

export const DOT3_CONFIG = {
  engineId: ENGINE_ID.toString('hex'),
  communities: [
    { name: Community.reader },
    { name: Community.walker, subtrees: WALKED },
    { name: Community.writer, access: 'write', subtrees: WRITTEN },
  ],
  users: [{ ...OPEN_USER, auth: 'none', subtrees: WALKED }, SECURE_USER],
};

export const SNMPD_CONFIG = [
  `exactEngineID 0x${ENGINE_ID.toString('hex')}`,
  // As dot3: one unfragmented datagram, and no limit on GetBulk but that.
  '[snmp] sendMessageMaxSize 1472',
  'maxGetbulkResponses 1000',
  ...WALKED.map((oid) => `view walked included .${oid}`),
  ...WRITTEN.map((oid) => `view written included .${oid}`),
  `rocommunity ${Community.reader} 127.0.0.1`,
  `rocommunity ${Community.walker} 127.0.0.1 -V walked`,
  `rwcommunity ${Community.writer} 127.0.0.1 -V written`,
  createUser(OPEN_USER),
  createUser(SECURE_USER),
  `rouser ${OPEN_USER.name} noauth -V walked`,
  `rouser ${SECURE_USER.name} priv`,
];

/** With all its modules, snmpd takes seconds to step over what lies outside a view. */
export const SNMPD_MODULES = [
  ...['system_mib', 'sysORTable', 'snmp_mib', 'setSerialNo', 'interface', 'ifTable', 'ifXTable'],
  ...['snmpEngine', 'snmpMPDStats', 'usmStats', 'usmConf', 'vacm_conf'],
];

/** The requests that every agent is given, and the objects that must come back. */
import { TAGS } from '../catalogue/dispatch.ts';
import { CATALOGUE, oidOf } from '../catalogue/index.ts';
import {
  type Answer,
  answersIn,
  Pdu,
  READ_COMMUNITY,
  type Request,
  WRITE_COMMUNITY,
} from './messages.ts';
import { ENGINE_ID, USER } from './secure.ts';

export const BENCH_CONFIG = {
  engineId: ENGINE_ID.toString('hex'),
  communities: [
    { name: READ_COMMUNITY, access: 'read' },
    { name: WRITE_COMMUNITY, access: 'write' },
  ],
  users: [USER],
};

export interface Workload extends Request {
  readonly expected: readonly Answer[];
}

const ifTable = CATALOGUE.groups.find((group) => group.table?.name === 'ifTable');
const COLUMNS: Answer[] = (ifTable?.objects ?? []).map(({ name, syntax }) => ({
  oid: oidOf(`${name}.1`),
  tag: TAGS[syntax.type],
}));

function columns(...names: string[]): Answer[] {
  return names.flatMap((name) => COLUMNS.filter(({ oid }) => oid === oidOf(`${name}.1`)));
}

export function get(expected: readonly Answer[]): Workload {
  return { type: Pdu.get, oids: expected.map(({ oid }) => oid), expected };
}

const SYS_NAME = oidOf('sysName.0');
const BULK_REPETITIONS = 20;

export const WORKLOADS = {
  get: get(columns('ifInOctets')),
  getnext: { type: Pdu.getNext, oids: [oidOf('ifInOctets.1')], expected: columns('ifInUcastPkts') },
  get10: get(
    columns(
      'ifType',
      'ifSpeed',
      'ifAdminStatus',
      'ifOperStatus',
      'ifInOctets',
      'ifInUcastPkts',
      'ifInErrors',
      'ifOutOctets',
      'ifOutUcastPkts',
      'ifOutErrors',
    ),
  ),
  bulk20: {
    type: Pdu.getBulk,
    oids: [`${oidOf('interfaces')}.2`],
    repetitions: BULK_REPETITIONS,
    expected: COLUMNS.slice(0, BULK_REPETITIONS),
  },
  set: {
    type: Pdu.set,
    oids: [SYS_NAME],
    text: 'bench-board',
    expected: [{ oid: SYS_NAME, tag: TAGS['OCTET STRING'] }],
  },
} satisfies Record<string, Workload>;
export type WorkloadName = keyof typeof WORKLOADS;

export function checkReply(reply: Uint8Array, { expected }: Workload): void {
  const [got, wanted] = [answersIn(reply), expected].map((answers) => JSON.stringify(answers));
  if (got !== wanted) throw new Error(`the reply holds ${got}, not ${wanted}`);
}

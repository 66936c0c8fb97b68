/** The groups that SMIv2 wants every object and notification to be in. */
import { CONF } from '../catalogue/mib-names.ts';
import type { Catalogue } from '../catalogue/types.ts';
import { objectsIn } from './object-types.ts';
import { braced, type ModuleWriter } from './smi.ts';
import { textClause } from './text.ts';

const GROUP_KINDS = [
  { suffix: 'ObjectsGroup', status: 'current', arc: 1 },
  { suffix: 'NotificationsGroup', status: 'current', arc: 2, isNotifications: true },
  { suffix: 'DeprecatedGroup', status: 'deprecated', arc: 3 },
  { suffix: 'ObsoleteGroup', status: 'obsolete', arc: 4 },
];
const COMPLIANCES = [
  { suffix: 'Compliance', status: 'current', arc: 5 },
  { suffix: 'DeprecatedCompliance', status: 'deprecated', arc: 6 },
];

/** Defines the groups and compliance statements at `oid`. Returns the groups' names. */
export function defineConformance(
  writer: ModuleWriter,
  catalogue: Catalogue,
  oid: string,
): string[] {
  const objects = catalogue.groups.flatMap((group) => objectsIn(group, writer.name));
  const notifications = catalogue.notifications.filter(({ module }) => module === writer.name);
  const groups = GROUP_KINDS.map((kind) => ({
    ...kind,
    name: writer.stem + kind.suffix,
    oid: `${oid}.${kind.arc}`,
    members: kind.isNotifications
      ? notifications
      : objects.filter(({ status = 'current' }) => status === kind.status),
  })).filter(({ members }) => members.length > 0);

  writer.defineNode(`${writer.stem}Conformance`, oid);
  for (const group of groups) {
    const [macro, clause] = group.isNotifications
      ? ['NOTIFICATION-GROUP', 'NOTIFICATIONS']
      : ['OBJECT-GROUP', 'OBJECTS'];
    writer.define(group, writer.use(macro, CONF), [
      `${clause} ${braced(group.members.map(({ name }) => name))}`,
      `STATUS      ${group.status}`,
      textClause(
        'DESCRIPTION',
        `The ${group.status} ${clause.toLowerCase()} that the agent serves.`,
      ),
    ]);
  }
  for (const { suffix, status, arc } of COMPLIANCES) {
    const names = groups.filter((group) => group.status === status).map(({ name }) => name);
    if (names.length === 0) continue;
    writer.define(
      { name: writer.stem + suffix, oid: `${oid}.${arc}` },
      writer.use('MODULE-COMPLIANCE', CONF),
      [
        `STATUS      ${status}`,
        textClause('DESCRIPTION', `The ${status} part of this module.`),
        'MODULE',
        `MANDATORY-GROUPS ${braced(names)}`,
      ],
    );
  }
  return groups.map(({ name }) => name);
}

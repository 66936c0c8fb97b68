/** MIB files for every object that the agent serves, complete enough to be used alone. */
import { saveInto } from '../../lib/output.ts';
import { CATALOGUE, switchOf } from '../catalogue/index.ts';
import {
  CAPABILITIES,
  CONF,
  CONFORMANCE_ARC,
  IANA_IF_TYPE,
  IANA_MAU,
  INET_ADDRESS,
} from '../catalogue/mib-names.ts';
import { capitalised, moduleStem, REGISTRY, REGISTRY_NODE } from '../catalogue/mib-names.ts';
import { builtInArc, DEFAULT_ENTERPRISE } from '../catalogue/oid.ts';
import type { Catalogue, MibModule } from '../catalogue/types.ts';
import type { Config } from '../config/schema.ts';
import { ownObjects } from '../objects/model.ts';
import { baseModuleFiles } from './base-modules.ts';
import { defineConformance } from './conformance.ts';
import { conventionsOf } from './conventions.ts';
import { defineGroup, defineNotification } from './object-types.ts';
import { braced, ModuleWriter, type Identity } from './smi.ts';
import { textClause } from './text.ts';

type Files = Record<string, string>;

const REVISION = '2026-01-01';
const PUBLISHER = {
  organization: 'The dot3 project',
  contact: "See dot3's README.",
  revision: REVISION,
};
const SUBSET_NOTICE =
  "This is not the standard's text: it has only what dot3 serves, in dot3's words.";

/**
 * Modules share names and OIDs. net-snmp gives a bare name to the last module that it loads, and
 * an OID to the first. It loads a folder in reverse order of file name, so the capabilities, in
 * lower case, come first, and by their imports they load these in this order.
 */
const LOAD_ORDER = [
  'IEEE8023-EtherLike-MIB',
  'IEEE8023-MAU-MIB',
  'MAU-MIB',
  'EtherLike-MIB',
  'RFC1284-MIB',
];
const CAPABILITIES_FILE = CAPABILITIES.toLowerCase();

/** These have no objects, only conventions. */
const CONVENTION_MODULES: readonly MibModule[] = [
  {
    name: IANA_IF_TYPE,
    description: 'Kinds of interface.',
    identity: { name: 'ianaifType', oid: '1.3.6.1.2.1.30' },
    nodes: {},
  },
  {
    name: IANA_MAU,
    description: 'The values of the MAU modules.',
    identity: { name: 'ianaMauMIB', oid: '1.3.6.1.2.1.154' },
    nodes: {},
  },
  {
    name: INET_ADDRESS,
    description: 'Addresses of either version of IP (RFC 4001).',
    identity: { name: 'inetAddressMIB', oid: '1.3.6.1.2.1.76' },
    nodes: {},
  },
];

/** Writes every module into `folder`, for a configuration's enterprise arc and own objects. */
export function writeMibs(folder: string, config?: Config): string[] {
  const files = mibFiles(config);
  saveInto(folder, files);
  return Object.keys(files);
}

function isOurs(module: MibModule): boolean {
  return module.identity?.oid.startsWith('enterprise') ?? false;
}

/** By file name. `own` leaves out all that would stand in for a standard module. */
export function mibFiles(config?: Config, { own = false } = {}): Files {
  const enterprise = config ? builtInArc(config) : DEFAULT_ENTERPRISE;
  const built = CATALOGUE.modules.flatMap((module, at) =>
    own && !isOurs(module) ? [] : builtInModule(module, at + 2, enterprise),
  );
  const served = {
    ...Object.fromEntries(built.map(({ name, text }) => [name, text])),
    ...(config && ownModuleFiles(config)),
  };
  if (own) return served;
  const lists = CONVENTION_MODULES.map((module) => [
    module.name,
    writerOf(module, '', enterprise).finish(),
  ]);
  return {
    ...baseModuleFiles(),
    ...Object.fromEntries(lists),
    [REGISTRY]: registryModule(enterprise),
    [CAPABILITIES_FILE]: capabilitiesModule(built, enterprise),
    ...served,
  };
}

/** The module of the user's own objects, if there are any. It imports only what they name. */
export function ownModuleFiles(config: Config): Files {
  const catalogue = ownObjects(config)?.catalogue;
  const module = catalogue?.modules[0];
  if (!module?.identity || !catalogue) return {};
  const { organization, contact, revision = REVISION } = config.objects ?? {};
  const identity = {
    ...module.identity,
    description: module.description,
    organization: organization || 'Not stated.',
    contact: contact || 'Not stated.',
    revision,
  };
  const writer = new ModuleWriter(module.name, identity, builtInArc(config));
  for (const { table, objects } of catalogue.groups) {
    for (const { name } of [...(table?.hiddenIndexes ?? []), ...objects]) writer.ownNames.add(name);
  }
  return {
    [module.name]: filled(writer, module, catalogue, `${identity.oid}.${CONFORMANCE_ARC}`).text,
  };
}

interface BuiltModule {
  readonly name: string;
  readonly text: string;
  readonly groups: readonly string[];
}

/** `fallbackOid` is for the identity of a module of SMIv1, which has none. */
function writerOf(module: MibModule, fallbackOid: string, enterprise: string): ModuleWriter {
  const stem = moduleStem(module.name);
  // Without a prefix our `ifCompliance` would take the name of RFC 2863's.
  const ofSubset = {
    description: `${module.description} ${SUBSET_NOTICE}`,
    stem: `dot3${capitalised(stem)}`,
  };
  const identity: Identity = {
    ...PUBLISHER,
    ...(module.identity ?? { name: `${stem}MIB`, oid: fallbackOid }),
    ...(isOurs(module) ? { description: module.description } : ofSubset),
  };
  const writer = new ModuleWriter(module.name, identity, enterprise);
  if (!isOurs(module)) offerForeignNodes(writer);
  writer.defineConventions(conventionsOf(module.name));
  return writer;
}

/** We may assign nothing in a standard's tree, so its groups go to `arc` in our registry. */
function builtInModule(module: MibModule, arc: number, enterprise: string): BuiltModule {
  const registered = `${REGISTRY_NODE.oid}.${arc}`;
  const writer = writerOf(module, registered, enterprise);
  const holdsOwnGroups = isOurs(module) || !module.identity;
  return filled(
    writer,
    module,
    CATALOGUE,
    holdsOwnGroups ? `${module.identity?.oid ?? registered}.${CONFORMANCE_ARC}` : registered,
  );
}

function offerForeignNodes(writer: ModuleWriter): void {
  writer.offerNode(REGISTRY_NODE.name, REGISTRY_NODE.oid, REGISTRY);
  for (const module of CATALOGUE.modules.filter(({ name }) => name !== writer.name)) {
    for (const [name, oid] of Object.entries(module.nodes))
      writer.offerNode(name, oid, module.name);
  }
}

function filled(
  writer: ModuleWriter,
  module: MibModule,
  catalogue: Catalogue,
  conformanceOid: string,
): BuiltModule {
  for (const [name, oid] of Object.entries(module.nodes)) writer.defineNode(name, oid);
  for (const group of catalogue.groups) defineGroup(writer, group);
  for (const notification of catalogue.notifications) {
    if (notification.module === module.name) defineNotification(writer, notification);
  }
  const groups = defineConformance(writer, catalogue, conformanceOid);
  return { name: module.name, text: writer.finish(), groups };
}

function registryModule(enterprise: string): string {
  const description = "Where dot3's copies of the standard modules register their groups.";
  return new ModuleWriter(
    REGISTRY,
    { ...PUBLISHER, ...REGISTRY_NODE, description },
    enterprise,
  ).finish();
}

function capabilitiesModule(built: readonly BuiltModule[], enterprise: string): string {
  const oid = `${REGISTRY_NODE.oid}.1`;
  const description = 'The modules that dot3 serves. Loading this one loads them all.';
  const writer = new ModuleWriter(
    CAPABILITIES,
    { ...PUBLISHER, name: 'dot3CapabilityMIB', oid, description },
    enterprise,
  );
  writer.offerNode(REGISTRY_NODE.name, REGISTRY_NODE.oid, REGISTRY);
  const ordered = built.toSorted(
    (one, other) => LOAD_ORDER.indexOf(one.name) - LOAD_ORDER.indexOf(other.name),
  );
  const optional = built.filter(({ name }) => switchOf([name]) !== 0).map(({ name }) => name);
  writer.define(
    { name: 'dot3Capabilities', oid: `${oid}.1` },
    writer.use('AGENT-CAPABILITIES', CONF),
    [
      'PRODUCT-RELEASE "dot3"',
      'STATUS      current',
      textClause('DESCRIPTION', `The configuration can switch off ${optional.join(', ')}.`),
      ...ordered.flatMap(({ name, groups }) => [
        `SUPPORTS    ${name}`,
        `INCLUDES    ${braced(groups.map((group) => writer.use(group, name)))}`,
      ]),
    ],
  );
  return writer.finish();
}

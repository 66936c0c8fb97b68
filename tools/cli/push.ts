import type { Command } from 'commander';
import { UserError } from '../../lib/user-error.ts';
import { type Config, hasAdmin, openConfig } from '../config/index.ts';
import { warnings } from '../config/summary.ts';
import { showProgress } from '../firmware/progress.ts';
import { compileForBoard } from '../firmware/provision.ts';
import { resolveCredentials, type UserCredentials } from '../manager/credentials.ts';
import { addConnectionOptions, type ConnectionOptions, numberFrom } from '../manager/options.ts';
import { formatTarget, parseTarget, type Target } from '../manager/target.ts';
import { isOnThisMachine } from '../push/places.ts';
import { type Push, pushTo } from '../push/push.ts';

interface Options extends ConnectionOptions {
  readonly dryRun?: boolean;
  readonly allowNoAdmin?: boolean;
  readonly trial: number;
  readonly newAddress?: string;
}

/** The default outlasts spanning tree's 30 s, and then DHCP's next try at about 62 s. */
const TRIAL_SECONDS = { usual: 90, least: 2, most: 3600 };

const LOGIN_ADVICE =
  "That was as the new file's admin; if the board has other credentials, name its old file with --config";

const HELP = `
It needs a user with "access": "admin" on the board. With no credentials given, it logs in as the
admin of the new file. The exit code is 1 if any host failed.

Examples:
  dot3 push 192.0.2.50 dot3.json
  dot3 push 192.0.2.50 192.0.2.51 new.json --config old.json --dry-run`;

export function register(program: Command): void {
  const { usual, least, most } = TRIAL_SECONDS;
  const command = program
    .command('push')
    .description("change running boards' configuration and application, over SNMPv3")
    .usage('[options] <host[:port]...> <file>')
    .argument('<words...>', 'one or more boards, and then the new configuration')
    .option('--dry-run', 'have each board check it, and change nothing')
    .option('--allow-no-admin', 'push it even if no further push could follow')
    .option(
      '--trial <seconds>',
      'how long a board waits to be confirmed before it goes back',
      numberFrom(least, most, 'whole number'),
      usual,
    )
    .option(
      '--new-address <host[:port]>',
      'where the board will answer, if the file does not tell',
    );
  addConnectionOptions(command).addHelpText('after', HELP).action(run);
}

function givesLogin({ config, user }: Options): boolean {
  return Boolean(config ?? user ?? process.env.DOT3_USER);
}

/** Anything less would put the new keys on the wire in clear. */
async function adminCredentials(file: string, options: Options): Promise<UserCredentials> {
  const needed = 'a push needs an SNMPv3 user with "access": "admin", at authPriv';
  const { snmpVersion = '3', community } = options;
  if (community !== undefined || snmpVersion !== '3') throw new UserError(needed);
  const config = givesLogin(options) ? options.config : file;
  const credentials = await resolveCredentials({ ...options, snmpVersion, config }, 'admin');
  if ('community' in credentials || !credentials.priv) throw new UserError(needed);
  return credentials;
}

function checkSuitsAll(config: Config, targets: readonly Target[], options: Options): void {
  if (options.newAddress !== undefined && targets.length > 1) {
    throw new UserError('--new-address is for one host');
  }
  if (targets.filter((target) => !isOnThisMachine(target)).length < 2) return;
  const { address, ipv6, macAddress } = config.network;
  if (address !== 'dhcp' || typeof ipv6 === 'string' || macAddress !== undefined) {
    throw new UserError('"network" has an address that no two boards can share; push to one host');
  }
}

async function plan(file: string, targets: readonly Target[], options: Options): Promise<Push> {
  const open = openConfig(file);
  const { config } = open;
  if (!hasAdmin(config) && !options.allowNoAdmin) {
    throw new UserError(
      `${file} has no user with "access": "admin", so the next change would need a cable. Add one, or give --allow-no-admin`,
    );
  }
  checkSuitsAll(config, targets, options);
  const credentials = await adminCredentials(file, options);
  const { appImage } = await compileForBoard(open, file);
  for (const warning of warnings(config)) console.error(`warning: ${warning}`);
  return {
    config,
    appImage,
    credentials,
    loginAdvice: givesLogin(options) ? undefined : LOGIN_ADVICE,
    patience: { timeoutSeconds: options.timeout, retries: options.retries },
    trialSeconds: options.trial,
    dryRun: options.dryRun,
    newAddress: options.newAddress === undefined ? undefined : parseTarget(options.newAddress),
  };
}

async function pushWithProgress(target: Target, push: Push): Promise<string> {
  const name = formatTarget(target);
  try {
    const result = await pushTo(target, push, {
      sending: showProgress(`Sending to ${name}`),
      onTrial: () => console.error(`Waiting for ${name}, on trial for ${push.trialSeconds} s`),
    });
    return `${name}: ${result}`;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`${name}: failed: ${error.message.replace(`${name} `, 'it ')}`);
  }
}

async function run(words: string[], options: Options): Promise<void> {
  const file = words.at(-1);
  if (file === undefined || words.length < 2) {
    throw new UserError('give one or more hosts, and then the new configuration');
  }
  const targets = words.slice(0, -1).map(parseTarget);
  const push = await plan(file, targets, options);
  let failures = 0;
  for (const target of targets) {
    try {
      console.log(await pushWithProgress(target, push));
    } catch (error) {
      if (!(error instanceof UserError) || targets.length === 1) throw error;
      console.log(error.message);
      failures++;
    }
  }
  if (failures > 0) throw new UserError(`${failures} of ${targets.length} hosts failed`);
}

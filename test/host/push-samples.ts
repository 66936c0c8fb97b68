/** Images for fake_push.c, whose manager knows one engine ID and one hash. */
import { readFileSync } from 'node:fs';
import { PushLimit } from '../../host/abi/push.ts';
import { compileImage, type ImageOptions, parseConfig } from '../../tools/config/index.ts';
import { pushImage, type PushParts } from '../../tools/push/image.ts';
import { APP_V1 } from './fixtures.ts';

const SECRETS = { auth: 'sha1', authPassphrase: 'fixture auth', privPassphrase: 'fixture priv' };
const users = [
  { name: 'root', access: 'admin', ...SECRETS },
  { name: 'ops', access: 'write', ...SECRETS },
];

export const APP = readFileSync(APP_V1);

export function configNamed(name: string, more = {}, options: Partial<ImageOptions> = {}) {
  const config = parseConfig({ system: { name }, users, ...more });
  return compileImage(config, { engineId: Buffer.from('engine'), ...options });
}

export function pushNamed(name: string, parts: Partial<PushParts> = {}) {
  const configImage = configNamed(name, {}, { appImage: parts.appImage });
  const ticket = Buffer.alloc(PushLimit.ticketBytes, name);
  return pushImage({ configImage, ticket, trialSeconds: 30, ...parts });
}

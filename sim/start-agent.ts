import { existsSync } from 'node:fs';
import type { Agent, AgentOptions } from './agent/types.ts';
import { NativeAgent } from './addon/native-agent.ts';
import { CORE_WASM } from '../lib/paths.ts';
import { UserError } from '../lib/user-error.ts';
import { V8Agent } from './v8/agent.ts';

/** Starts the core on an engine. Look at the agent's `status` before using it. */
export function startAgent(options: AgentOptions): Agent {
  const core = options.core ?? CORE_WASM;
  if (!existsSync(core)) throw new UserError(`${core} is missing: run npm run build:core`);
  const { engine } = options;
  return engine === 'v8' ? new V8Agent(options, core) : new NativeAgent(options, engine, core);
}

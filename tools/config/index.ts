/** The configuration file: reading it, checking it, and compiling it for a board. */
import { dirname, isAbsolute, join } from 'node:path';
import { ConfigError, type Problem } from '../input/problems.ts';
import { decodeText, readBounded } from './decode.ts';
import { parseDocument } from './document.ts';
import type { Config } from './schema.ts';
import { validate } from './validate.ts';

export { newEngineId } from './engine-id.ts';
export { compileImage, hasAdmin, type ImageOptions } from './image.ts';
export { portProblems } from './ports.ts';
export { ConfigError } from '../input/problems.ts';
export { MEDIA } from './schema.ts';
export type { Community, Config, Pins, Principal, Target, User } from './schema.ts';

/** A configuration that can still be refused by the board that is to run it. */
export interface OpenConfig {
  readonly config: Config;
  /** Throws a ConfigError if there are any. */
  refuse(problems: readonly Problem[]): void;
}

function openDocument(content: Uint8Array | string, source: string): OpenConfig {
  const document = parseDocument(decodeText(Buffer.from(content), source), source);
  const errorFor = (problems: readonly Problem[]): ConfigError => {
    const placed = problems.map((problem) => ({ ...problem, line: document.lineOf(problem.path) }));
    placed.sort((left, right) => left.line - right.line);
    return new ConfigError(placed, source);
  };
  const result = validate(document.value);
  if (!('config' in result)) throw errorFor(result.problems);
  const { app } = result.config;
  const beside = app !== undefined && !isAbsolute(app) && { app: join(dirname(source), app) };
  return {
    config: { ...result.config, ...beside },
    refuse(problems) {
      if (problems.length > 0) throw errorFor(problems);
    },
  };
}

/** Takes the path of a file, or what one would hold. */
export function openConfig(source: string | object): OpenConfig {
  if (typeof source === 'string') return openDocument(readBounded(source), source);
  return {
    config: parseConfig(source),
    refuse(problems) {
      if (problems.length > 0) throw new ConfigError(problems);
    },
  };
}

/** Reads and checks a file. Throws a ConfigError that gives each mistake's line and key. */
export function loadConfig(path: string): Config {
  return openConfig(path).config;
}

/** Checks the content of a file, which messages call `source`. */
export function parseConfigFile(content: Uint8Array | string, source: string): Config {
  return openDocument(content, source).config;
}

/** Checks a value and fills in the defaults. A Config is itself valid input. */
export function parseConfig(value: unknown): Config {
  const result = validate(value);
  if ('config' in result) return result.config;
  throw new ConfigError(result.problems);
}

/** Whether any manager could read the agent. */
export function hasCredentials({ communities, users, v3Only }: Config): boolean {
  return [...(v3Only ? [] : communities), ...users].some(({ access }) => access !== 'none');
}

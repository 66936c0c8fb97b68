/** Runs AssemblyScript's compiler on an application. It reads files, and runs nothing of the user's. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type * as as from 'assemblyscript';
import type { DiagnosticMessage } from 'assemblyscript/asc';
import * as appAbi from '../../host/abi/app.ts';
import { APP_IMPORT_MODULE, APP_IMPORTS } from '../../host/abi/app-calls.ts';
import { Limit, ObjectRead, WriteResult } from '../../host/abi/core.ts';
import { UserError } from '../../lib/user-error.ts';
import { assemblyDefinitions, assemblyImports } from '../../codegen/abi.ts';
import { asc, language } from '../../codegen/compilers.ts';
import { Truth } from '../catalogue/values.ts';
import { decodeText, readBounded } from '../config/decode.ts';
import { escapeControls, MAX_PROBLEMS } from '../input/problems.ts';
import type { Export } from './exports.ts';
import { boardSource, LIBRARY_SOURCES } from './library.ts';

const { AppAddress, AppLimit } = appAbi;

/** Folders and files that exist only for the compiler. */
const LIBRARY = '.dot3-library';
const ENTRY = '.dot3-entry';

/** Bulk memory would do much work in one step. The collector runs only between calls. */
const OPTIONS = [
  ...['--runtime', 'minimal', '--disable', 'bulk-memory', '--exportStart', 'start'],
  ...['--memoryBase', `${AppAddress.data}`, '--lowMemoryLimit', `${AppLimit.memoryBytes}`],
  ...['--use', 'abort=~lib/dot3/runtime/abortApp', '--shrinkLevel', '2'],
];

/** One line for each, as `file, line N: what is wrong`. */
export function refuseApp(mistakes: readonly string[]): never {
  const lines = [...new Set(mistakes)].map(escapeControls);
  const more = lines.length > MAX_PROBLEMS ? ['and more'] : [];
  throw new UserError([...lines.slice(0, MAX_PROBLEMS), ...more].join('\n'));
}

/** Stops the compiler, once it has made what was wanted. */
class Finished extends Error {}

export class AppCompiler {
  /** The user's files that it has read, with their texts. */
  readonly inputs = new Map<string, string>();
  readonly #folder: string;
  readonly #library: Record<string, string>;

  /** `objects` is the source of "dot3/objects". */
  constructor(
    private readonly path: string,
    objects: string,
  ) {
    this.#folder = dirname(path);
    const constants = { ...appAbi, Limit, ObjectRead, WriteResult, Truth };
    const abi = assemblyDefinitions(constants) + assemblyImports(APP_IMPORT_MODULE, APP_IMPORTS);
    this.#library = { 'abi.ts': abi, 'board.ts': boardSource(), 'objects.ts': objects };
  }

  /** What the entry imports the application as. */
  get module(): string {
    return `./${basename(this.path, '.ts')}`;
  }

  async exports(): Promise<Map<string, Export>> {
    const found = new Map<string, Export>();
    const afterInitialize = (program: as.Program): void => {
      const entry = program.filesByName.get(ENTRY);
      for (const file of entry?.exportsStar ?? []) this.#list(program, file, found);
      throw new Finished();
    };
    await this.#run(`export * from ${JSON.stringify(this.module)};`, { afterInitialize });
    return found;
  }

  /** The module's text, not yet optimised. */
  async compile(entry: string): Promise<string> {
    let text = '';
    const afterCompile = (module: { emitText(): string }): void => {
      text = module.emitText();
      throw new Finished();
    };
    await this.#run(entry, { afterCompile });
    return text;
  }

  #list(program: as.Program, file: as.File, found: Map<string, Export>): void {
    for (const inner of file.exportsStar ?? []) this.#list(program, inner, found);
    for (const [name, element] of file.exports ?? []) {
      const { source, start } = element.declaration.range;
      const place = { file: join(this.#folder, source.normalizedPath), line: source.lineAt(start) };
      found.set(name, {
        ...place,
        kind: 'other',
        parameters: [],
        type: '',
        ...typesOf(program, element),
      });
    }
  }

  #read(name: string, folder: string): string | null {
    const path = resolve(folder, name);
    if (basename(dirname(dirname(path))) === LIBRARY) {
      const source = join(LIBRARY_SOURCES, basename(path));
      return (
        this.#library[basename(path)] ?? (existsSync(source) ? readFileSync(source, 'utf8') : null)
      );
    }
    // An asconfig.json would change the options, and could name code to run.
    if (!path.endsWith('.ts') || !statSync(path, { throwIfNoEntry: false })?.isFile()) return null;
    const text = decodeText(readBounded(path), path);
    this.inputs.set(path, text);
    return text;
  }

  #mistake({ message, range }: DiagnosticMessage): string {
    const file = range && join(this.#folder, range.source.normalizedPath);
    const text = file && this.inputs.get(resolve(file));
    if (!range) return `${this.path}: ${message}`;
    if (!text) return `${this.path}: ${message} (in ${range.source.normalizedPath})`;
    return `${file}, line ${text.slice(0, range.start).split('\n').length}: ${message}`;
  }

  async #run(entry: string, transform: object): Promise<void> {
    const mistakes: string[] = [];
    const folder = resolve(this.#folder);
    const places = ['--baseDir', folder, '--lib', join(folder, LIBRARY), '--noEmit'];
    const outcome = await asc
      .main([`${ENTRY}.ts`, ...places, ...OPTIONS], {
        readFile: (name, from) =>
          basename(name) === `${ENTRY}.ts` ? entry : this.#read(name, from),
        listFiles: () => [],
        reportDiagnostic: (diagnostic) => {
          const { category } = diagnostic;
          if (category === (language.DiagnosticCategory.Error as number)) {
            mistakes.push(this.#mistake(diagnostic));
          }
        },
        transforms: [transform as never],
      })
      .catch((error: Error) => ({ error }));
    if (outcome.error instanceof UserError) throw outcome.error;
    if (mistakes.length > 0) refuseApp(mistakes);
    if (outcome.error && !(outcome.error instanceof Finished)) {
      refuseApp([`${this.path}: AssemblyScript's compiler failed on it: ${outcome.error.message}`]);
    }
  }
}

function typeName(type: as.Type | null | undefined): string {
  return (type?.toString() ?? '').replace(/~lib\/\w+\//g, '').replace(/^String$/, 'string');
}

function typesOf({ resolver }: as.Program, element: as.DeclaredElement): Partial<Export> {
  if (element.kind === language.ElementKind.FunctionPrototype) {
    const prototype = element as as.FunctionPrototype;
    const signature = prototype.typeParameterNodes
      ? undefined
      : resolver.resolveFunction(prototype, null)?.signature;
    if (!signature) return {};
    return {
      kind: 'function',
      parameters: signature.parameterTypes.map(typeName),
      type: typeName(signature.returnType),
    };
  }
  if (element.kind !== language.ElementKind.Global) return {};
  const { typeNode, parent } = element as as.Global;
  const type = typeName(typeNode && resolver.resolveType(typeNode, null, parent));
  return { kind: element.is(language.CommonFlags.Const) ? 'const' : 'let', type };
}

/** Lists the small faults that can be put into the core's source. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../../lib/paths.ts';
import { projectFiles } from '../../scripts/files.ts';

export interface Mutation {
  readonly file: string;
  readonly line: number;
  /** The function or constant that holds it. */
  readonly owner: string;
  readonly start: number;
  readonly end: number;
  readonly replacement: string;
  /** Names it in a way that outlasts edits elsewhere in the file. */
  readonly name: string;
}

type Edit = [target: ts.Node, replacement: string];

// prettier-ignore
const SWAPS: Record<string, string> = {
  '<': '<=', '<=': '<', '>': '>=', '>=': '>', '===': '!==', '!==': '===',
  '+': '-', '-': '+', '+=': '-=', '-=': '+=', '&': '|', '|': '&', '|=': '=', '<<': '>>', '>>': '<<',
};
const OPPOSITES: Record<string, string> = { true: 'false', false: 'true', min: 'max', max: 'min' };

function editsOf(node: ts.Node): Edit[] {
  if (ts.isBinaryExpression(node)) {
    const operator = node.operatorToken.getText();
    if (operator === '&&' || operator === '||') {
      return [node.left, node.right].map((kept) => [node, kept.getText()]);
    }
    return SWAPS[operator] ? [[node.operatorToken, SWAPS[operator]]] : [];
  }
  if (ts.isIfStatement(node)) return [[node.expression, 'false']];
  if (ts.isConditionalExpression(node)) return ['true', 'false'].map((to) => [node.condition, to]);
  if (ts.isExpressionStatement(node)) return [[node, '{}']];
  if (ts.isNumericLiteral(node)) return [[node, `${Number(node.text) + 1}`]];
  if (ts.isPrefixUnaryExpression(node) && node.getText().startsWith('!')) {
    return [[node, node.operand.getText()]];
  }
  const isLeaf = node.getChildCount() === 0 && Object.hasOwn(OPPOSITES, node.getText());
  return isLeaf ? [[node, OPPOSITES[node.getText()]]] : [];
}

/** Fields that are written before they are read, and the sizes of buffers. */
function isDeclarationOnly(node: ts.Node): boolean {
  const reservesMemory = ts.isCallExpression(node) && node.getText().startsWith('memory.data(');
  const isVariable = ts.isVariableStatement(node) && ts.isSourceFile(node.parent);
  return (
    reservesMemory || ts.isPropertyDeclaration(node) || (isVariable && /^let /.test(node.getText()))
  );
}

function ownerOf(node: ts.Node): string {
  const holds = (one: ts.Node) =>
    ts.isFunctionLike(one) ||
    ts.isEnumDeclaration(one) ||
    (ts.isVariableDeclaration(one) && ts.isSourceFile(one.parent.parent.parent));
  return (ts.findAncestor(node, holds) as ts.NamedDeclaration | undefined)?.name?.getText() ?? '';
}

const oneLine = (text: string) => text.replaceAll(/\s+/g, ' ');

/** The edit, with enough around it to tell it from its neighbours. */
function describe([target, replacement]: Edit): string {
  const context = target.getChildCount() === 0 ? target.parent : target;
  const [whole, at] = [context.getText(), target.getStart() - context.getStart()];
  const changed = whole.slice(0, at) + replacement + whole.slice(at + target.getWidth());
  return oneLine(`${whole} => ${changed}`);
}

function mutationsIn(file: string): Mutation[] {
  const text = readFileSync(join(ROOT, file), 'utf8');
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const found: Mutation[] = [];
  const seen = new Map<string, number>();
  const visit = (node: ts.Node): void => {
    if (isDeclarationOnly(node)) return;
    for (const edit of editsOf(node)) {
      const [target, replacement] = edit;
      const [start, end, owner] = [target.getStart(), target.getEnd(), ownerOf(target)];
      const title = `${owner}: ${describe(edit)}`;
      const count = seen.set(title, (seen.get(title) ?? 0) + 1).get(title);
      const line = source.getLineAndCharacterOfPosition(start).line + 1;
      const name = count === 1 ? title : `${title} (${count})`;
      found.push({ file, line, owner, start, end, replacement, name });
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return found;
}

export function allMutations(): Mutation[] {
  return projectFiles('assembly/*.ts', ':!assembly/__tests__', ':!assembly/app').flatMap(
    mutationsIn,
  );
}

/** Which source file imports which, read from the sources, since compiling them drops the imports of types. */
import { globSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { parse } from 'svelte/compiler';
import ts from 'typescript';

export interface Import {
  /** A path from the project's root, with forward slashes. */
  readonly target: string;
  /** It leaves nothing in the built code. `import { type T }` does: it still loads the file. */
  readonly isTypeOnly: boolean;
}

/** The relative imports of each file, by its path from the project's root. */
export type ImportGraph = ReadonlyMap<string, readonly Import[]>;

const SOURCES = '{core,electron,renderer,build}/**/*.{ts,svelte}';

export function importGraph(root: string): ImportGraph {
  const files = globSync(SOURCES, { cwd: root }).map((path) => path.replaceAll(sep, '/'));
  return new Map(files.sort().map((file) => [file, importsOf(file, readFileSync(join(root, file), 'utf8'))]));
}

function importsOf(file: string, text: string): Import[] {
  const code = file.endsWith('.svelte') ? [...codeIn(parse(text, { modern: true }), text)].join(';\n') : text;
  const imports: Import[] = [];
  const add = (specifier: ts.Node | undefined, isTypeOnly: boolean): void => {
    if (specifier && ts.isStringLiteralLike(specifier) && specifier.text.startsWith('.'))
      imports.push({ target: posix.join(posix.dirname(file), specifier.text), isTypeOnly });
  };
  const visit = (node: ts.Node): void => {
    if (ts.isImportDeclaration(node))
      add(node.moduleSpecifier, node.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword);
    else if (ts.isExportDeclaration(node)) add(node.moduleSpecifier, node.isTypeOnly);
    else if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument))
      add(node.argument.literal, true);
    else if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
      add(node.arguments[0], false);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('code.ts', code, ts.ScriptTarget.Latest));
  return imports;
}

/** A component's scripts, and the imports in its markup, as TypeScript. */
function* codeIn(node: unknown, text: string): Generator<string> {
  if (typeof node !== 'object' || node === null) return;
  const { type, start, end } = node as { type?: string; start?: number; end?: number };
  if (type === 'Program' || type === 'ImportExpression') yield text.slice(start, end);
  else if (type === 'TSImportType') yield `let _: ${text.slice(start, end)}`;
  else for (const child of Object.values(node)) yield* codeIn(child, text);
}

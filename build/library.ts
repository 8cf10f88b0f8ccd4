/** Compiles the source, and puts a check of its arguments in front of each of the library's functions. */
import { renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import type { Expected, Member, Signature } from '../core/argument-checks.ts';

/** The types that parameters have, each once. */
class TypeTable {
  readonly types: Expected[] = [];
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;
  readonly #positions = new Map<ts.Type, number>();

  constructor(program: ts.Program) {
    [this.#program, this.#checker] = [program, program.getTypeChecker()];
  }

  signatureOf(exported: ts.Symbol): Signature | undefined {
    const signatures = this.#checker.getTypeOfSymbol(exported).getCallSignatures();
    if (signatures.length !== 1) return undefined;
    return {
      name: exported.name,
      parameters: signatures[0].parameters.map((parameter) => this.#parameter(parameter)),
      isAsync: signatures[0].getReturnType().getSymbol()?.name === 'Promise',
    };
  }

  #parameter(parameter: ts.Symbol): Member {
    const declared = parameter.valueDeclaration as ts.ParameterDeclaration;
    const type = this.#checker.getTypeOfSymbol(parameter);
    const member = this.#member(
      parameter.name,
      type,
      this.#checker.isOptionalParameter(declared) || !!declared.initializer,
    );
    if (ts.isIdentifier(declared.name)) return member;
    // One that is destructured is called after its type: `WrappedPhase` gives `wrappedPhase`.
    const title = /^(?:(?:Pick|Omit|Partial|Readonly)<)*(\w+)/.exec(declared.type?.getText() ?? '')?.[1];
    const name =
      ts.isArrayBindingPattern(declared.name) && title === undefined ? 'list' : (title ?? 'options');
    return { ...member, name: name.replace(/^./, (letter) => letter.toLowerCase()) };
  }

  #member(name: string, type: ts.Type, isOptional: boolean): Member {
    const present = type.flags & ts.TypeFlags.Unknown ? type : type.getNonNullableType();
    const isNullable =
      type.isUnion() && type.types.some(({ flags }) => flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null));
    return { name, type: this.#positionOf(present), isOptional: isOptional || isNullable };
  }

  #positionOf(type: ts.Type): number {
    const known = this.#positions.get(type);
    if (known !== undefined) return known;
    // A type may hold itself, so it has its place before its description.
    const position = this.types.push({ kind: 'anything' }) - 1;
    this.#positions.set(type, position);
    this.types[position] = this.#described(this.#checker.getBaseConstraintOfType(type) ?? type);
    return position;
  }

  #described(type: ts.Type): Expected {
    const checker = this.#checker;
    if (type.flags & ts.TypeFlags.BooleanLike) return { kind: 'boolean' };
    const alternatives = type.isUnion() ? type.types : [type];
    if (alternatives.some(({ flags }) => flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null)))
      return { kind: 'anything' };
    if (alternatives.every((one) => one.isLiteral()))
      return { kind: 'choice', values: alternatives.map(({ value }) => value) };
    if (type.isUnion()) return { kind: 'either', types: type.types.map((one) => this.#positionOf(one)) };
    if (type.flags & ts.TypeFlags.NumberLike) return { kind: 'number' };
    if (type.flags & ts.TypeFlags.StringLike) return { kind: 'string' };
    if (!(type.flags & ts.TypeFlags.StructuredType)) return { kind: 'anything' };
    if (type.getCallSignatures().length > 0) return { kind: 'function' };
    const element = type.getNumberIndexType();
    if (element && checker.isArrayLikeType(type)) {
      const length = type.getProperty('length');
      const count = length && checker.getTypeOfSymbol(length);
      return {
        kind: 'list',
        of: this.#positionOf(element),
        length: count?.isNumberLiteral() ? count.value : undefined,
      };
    }
    if (element && type.getProperty('length')) return { kind: 'numbers' };
    const isOurs = (property: ts.Symbol): boolean =>
      !property.declarations?.some((declared) => this.#isForeign(declared.getSourceFile()));
    const members = type
      .getProperties()
      .filter(isOurs)
      .map((one) =>
        this.#member(one.name, checker.getTypeOfSymbol(one), !!(one.flags & ts.SymbolFlags.Optional)),
      );
    return { kind: 'object', members };
  }

  /** The members of a `Map` or an `AbortSignal` are not ours to check. */
  #isForeign(file: ts.SourceFile): boolean {
    return (
      this.#program.isSourceFileDefaultLibrary(file) || this.#program.isSourceFileFromExternalLibrary(file)
    );
  }
}

function compiled(configPath: string): ts.Program {
  const { config } = ts.readConfigFile(configPath, (path) => ts.sys.readFile(path)) as { config: unknown };
  const { fileNames, options } = ts.parseJsonConfigFileContent(
    config,
    ts.sys,
    dirname(configPath),
    {},
    configPath,
  );
  const program = ts.createProgram(fileNames, options);
  const faults = [...ts.getPreEmitDiagnostics(program), ...program.emit().diagnostics];
  if (faults.length === 0) return program;
  const host = {
    getCanonicalFileName: String,
    getCurrentDirectory: () => process.cwd(),
    getNewLine: () => '\n',
  };
  throw new Error(ts.formatDiagnostics(faults, host));
}

export function compileLibrary(root: string): void {
  const program = compiled(join(root, 'build', 'tsconfig.emit.json'));
  const checker = program.getTypeChecker();
  const index = program.getSourceFile(join(root, 'core', 'index.ts'));
  const module = index && checker.getSymbolAtLocation(index);
  if (!module) throw new Error('core/index.ts was not compiled.');
  const table = new TypeTable(program);
  const isValue = (exported: ts.Symbol): boolean =>
    !!(checker.getAliasedSymbol(exported).flags & ts.SymbolFlags.Value);
  const signatures = checker
    .getExportsOfModule(module)
    .filter(isValue)
    .flatMap((one) => table.signatureOf(one) ?? []);

  const folder = join(root, 'dist', 'core');
  renameSync(join(folder, 'index.js'), join(folder, 'unchecked.js'));
  const lines = [
    `import { checked } from './argument-checks.js';`,
    `import * as unchecked from './unchecked.js';`,
    `export * from './unchecked.js';`,
    `const types = JSON.parse(${JSON.stringify(JSON.stringify(table.types))});`,
    ...signatures.map(
      (one) => `export const ${one.name} = checked(unchecked.${one.name}, ${JSON.stringify(one)}, types);`,
    ),
  ];
  writeFileSync(join(folder, 'index.js'), `${lines.join('\n')}\n`);
}

// TypeScript's types as JSON Schemas, so that one comparison serves types, routes and flags. Three keywords are added:
// `calls` and `constructs` hold signatures, and `typeArguments` those of a built-in type such as Promise.
import ts from 'typescript';

const { TypeFlags: Type, SymbolFlags: Symbol } = ts;
const PRIMITIVES = { string: Type.String, number: Type.Number, bigint: Type.BigInt, null: Type.Null };

/** Only khop makes these, as it does instances of its classes. A new member asks nothing of a program that passes one. */
const MADE_BY_KHOP = ['Graph'];

/** @param modules For each name, the source file, and the only export to describe if not all. */
export function describeExports(modules) {
  const program = ts.createProgram(
    Object.values(modules).map(([file]) => file),
    { strict: true, target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const enclosing = new Set();

  const isBuiltIn = (symbol) =>
    !symbol.name.startsWith('__') &&
    symbol.declarations?.some((node) => program.isSourceFileDefaultLibrary(node.getSourceFile()));
  const isPublic = ({ name, valueDeclaration: node }) =>
    !/^(#|__@|prototype$)/.test(name) &&
    !(node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);

  /** An optional member may be left out, which `required` says already. */
  function memberOf(symbol, isOptional) {
    const type = checker.getTypeOfSymbol(symbol);
    return isOptional && type.isUnion()
      ? unionOf(type.types.filter(({ flags }) => !(flags & Type.Undefined)))
      : schemaOf(type);
  }

  function unionOf(types) {
    const schemas = new Map(types.map((type) => schemaOf(type)).map((schema) => [JSON.stringify(schema), schema]));
    return schemas.size === 1 ? [...schemas.values()][0] : { anyOf: [...schemas.values()] };
  }

  function signatureOf(signature) {
    const takes = { type: 'object', properties: {}, required: [] };
    signature.parameters.forEach((parameter, index) => {
      const node = parameter.valueDeclaration;
      const isOptional = Boolean(node && (node.dotDotDotToken || checker.isOptionalParameter(node)));
      takes.properties[`argument ${index + 1}`] = memberOf(parameter, isOptional);
      if (!isOptional) takes.required.push(`argument ${index + 1}`);
    });
    return { takes, returns: schemaOf(signature.getReturnType()) };
  }

  function objectOf(type) {
    const members = checker.getPropertiesOfType(type).filter(isPublic);
    const isOptional = ({ flags }) => Boolean(flags & Symbol.Optional);
    const listed = (signatures) => (signatures.length > 0 ? signatures.map(signatureOf) : undefined);
    const index = type.getStringIndexType();
    return {
      type: 'object',
      properties: Object.fromEntries(members.map((member) => [member.name, memberOf(member, isOptional(member))])),
      required: members.filter((member) => !isOptional(member)).map(({ name }) => name),
      additionalProperties: index && schemaOf(index),
      calls: listed(type.getCallSignatures()),
      constructs: listed(type.getConstructSignatures()),
    };
  }

  function schemaOf(type, { isExport = false } = {}) {
    const { flags, symbol } = type;
    if (flags & (Type.Any | Type.Unknown | Type.Instantiable)) return {};
    if (flags & (Type.Undefined | Type.Void | Type.Never)) return { type: 'undefined' };
    if (flags & Type.BooleanLiteral) return { type: 'boolean', const: type.intrinsicName === 'true' };
    if (type.isLiteral()) return { type: typeof type.value, const: type.value };
    for (const [name, flag] of Object.entries(PRIMITIVES)) if (flags & flag) return { type: name };
    if (type.isUnion()) return unionOf(type.types);
    if (checker.isArrayType(type) || checker.isTupleType(type))
      return { type: 'array', items: unionOf(checker.getTypeArguments(type)) };
    if (symbol && isBuiltIn(symbol)) {
      // A typed array's argument is only its kind of buffer.
      const isGeneric = type.objectFlags & ts.ObjectFlags.Reference && !/\dArray$/.test(symbol.name);
      const typeArguments = isGeneric ? checker.getTypeArguments(type).slice(0, 1) : [];
      return { type: symbol.name, typeArguments: typeArguments.map((argument) => schemaOf(argument)) };
    }
    const isInstance = symbol?.flags & Symbol.Class && type.getConstructSignatures().length === 0;
    if (!isExport && (isInstance || MADE_BY_KHOP.includes(symbol?.name))) return { type: symbol.name };
    if (enclosing.has(type)) return {};
    enclosing.add(type);
    const schema = objectOf(type);
    enclosing.delete(type);
    return schema;
  }

  function* entriesOf(exported) {
    const symbol = exported.flags & Symbol.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (symbol.flags & Symbol.Type)
      yield [`type ${exported.name}`, schemaOf(checker.getDeclaredTypeOfSymbol(symbol), { isExport: true })];
    if (symbol.flags & Symbol.Value && !isTypeOnly(exported))
      yield [exported.name, schemaOf(checker.getTypeOfSymbol(symbol))];
  }

  const describe = ([file, only]) => {
    const all = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    const wanted = all.filter(({ name }) => only === undefined || name === only);
    return Object.fromEntries(wanted.flatMap((exported) => [...entriesOf(exported)]));
  };
  return Object.fromEntries(Object.entries(modules).map(([name, module]) => [name, describe(module)]));
}

function isTypeOnly({ declarations }) {
  return declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
}

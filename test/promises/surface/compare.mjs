// Finds what would break a program that was written against an earlier surface.
//
// What a program SENDS may grow but not shrink: no value, field or range is taken away, nothing is newly required, and
// no default changes. What it READS keeps every field and value that it had. It may gain fields, and values of a kind
// that it had, such as a new type of event; it may not turn optional or null.
const SENDS = 'sends';
const READS = 'reads';
const ROLES = ['anyone', 'auditor', 'operator', 'admin'];
/** The exported types whose values a program makes itself. */
const SENT_TYPE = /^type (\w*Options|\w*Input|Observation|World)$/;
const LOWER_LIMITS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];
const UPPER_LIMITS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];

/** One sentence for each broken promise. */
export function breaksBetween(released, current) {
  const now = new Map(partsOf(current).map(([name, , schema]) => [name, schema]));
  return partsOf(released).flatMap(([name, use, schema]) =>
    now.has(name) ? compare(schema, now.get(name), use, name) : [`${name} is gone`],
  );
}

/** A surface as a flat list of `[name, use, schema]`. */
function partsOf({ openapi, cli, settings, socket, exports, constants }) {
  const each = (prefix, use, schemas) => Object.entries(schemas).map(([name, schema]) => [prefix + name, use, schema]);
  const { paths, components } = withoutReferences(openapi, openapi);
  return [
    ...Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).flatMap(([method, operation]) =>
        routeParts(`${method.toUpperCase()} ${path}`, operation),
      ),
    ),
    ['Problem', READS, components.schemas.Problem],
    ...each('', SENDS, cli.commands),
    ['settings', SENDS, settings],
    ...each('WebSocket ', SENDS, socket.takes),
    ...each('WebSocket ', READS, socket.sends),
    ...Object.entries(exports).flatMap(([module, schemas]) =>
      Object.entries(schemas).map(([name, schema]) => [
        `${module} ${name}`,
        SENT_TYPE.test(name) ? SENDS : READS,
        schema,
      ]),
    ),
    ...Object.entries(constants).flatMap(([group, values]) =>
      Object.entries(values).map(([name, value]) => [`${group} ${name}`, READS, { const: value }]),
    ),
  ];
}

function routeParts(route, { operationId, 'x-role': role, parameters = [], requestBody, responses }) {
  const nameOf = (parameter) => `${parameter.in} ${parameter.name}`;
  const request = { type: 'object', properties: { body: {} }, required: requestBody?.required ? ['body'] : [] };
  for (const parameter of parameters) {
    request.properties[nameOf(parameter)] = parameter.schema;
    if (parameter.required) request.required.push(nameOf(parameter));
  }
  const contents = (name, use, { content = {} } = {}) =>
    Object.entries(content).map(([type, { schema }]) => [`${route} ${name} ${type}`, use, schema]);
  return [
    [route, SENDS, request],
    [`${route} id`, READS, { const: operationId }],
    [`${route} role`, SENDS, { enum: ROLES.slice(ROLES.indexOf(role)) }],
    ...contents('body', SENDS, requestBody),
    ...Object.entries(responses)
      .filter(([status]) => status < 300)
      .flatMap(([status, response]) => [[`${route} ${status}`, READS, {}], ...contents(status, READS, response)]),
  ];
}

/** Puts each component in the place of its `$ref`. One that holds itself is cut off there. */
function withoutReferences(value, document, enclosing = []) {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withoutReferences(item, document, enclosing));
  const { $ref, ...rest } = value;
  if (enclosing.includes($ref)) return {};
  if ($ref) {
    const target = $ref
      .split('/')
      .slice(1)
      .reduce((parent, name) => parent[name], document);
    return withoutReferences({ ...target, ...rest }, document, [...enclosing, $ref]);
  }
  return Object.fromEntries(
    Object.entries(value).map(([name, field]) => [name, withoutReferences(field, document, enclosing)]),
  );
}

/** The alternatives of a schema, each with one type and at most one value. */
function casesOf({ anyOf, oneOf, enum: values, ...schema }) {
  if (anyOf ?? oneOf) return (anyOf ?? oneOf).flatMap(casesOf);
  if (values) return values.map((value) => ({ ...schema, const: value }));
  return [schema.type].flat().map((type) => ({ ...schema, type }));
}

const kindOf = ({ type }) => (type === 'integer' ? 'number' : type);
const said = (schema) => ('const' in schema ? JSON.stringify(schema.const) : (schema.type ?? 'anything'));

function compare(old, now, use, where) {
  const breaks = [];
  if (use === SENDS && 'default' in old && JSON.stringify(old.default) !== JSON.stringify(now.default))
    breaks.push(`${where} has another default: ${JSON.stringify(now.default)}`);
  const [oldCases, cases] = [casesOf(old), casesOf(now)];
  for (const oldCase of oldCases) {
    const candidates = cases.filter((candidate) => standsFor(oldCase, candidate, use));
    const attempts = candidates.map((candidate) => compareCase(oldCase, candidate, use, where));
    breaks.push(...(attempts.sort((a, b) => a.length - b.length)[0] ?? [`${where} has lost ${said(oldCase)}`]));
  }
  if (use === READS && oldCases.every(({ type }) => type !== undefined && type !== 'undefined')) {
    const strangers = cases.filter((candidate) => !oldCases.some((oldCase) => kindOf(oldCase) === kindOf(candidate)));
    breaks.push(...strangers.map((stranger) => `${where} may now be ${said(stranger)}`));
  }
  return [...new Set(breaks)];
}

/** Whether a case is the successor of an old one, judged by its type, its value and any fixed fields. */
function standsFor(old, now, use) {
  if ('const' in now && now.const !== old.const) return false;
  // Where nothing was promised about an answer, anything will do.
  if (use === READS && (old.type === undefined || old.type === 'undefined')) return true;
  if (now.type === undefined) return use === SENDS || 'const' in now;
  const [narrower, wider] = use === SENDS ? [old, now] : [now, old];
  if (narrower.type !== wider.type && !(narrower.type === 'integer' && wider.type === 'number')) return false;
  return Object.entries(old.properties ?? {}).every(
    ([name, field]) =>
      !('const' in field && now.properties?.[name]?.const) || field.const === now.properties[name].const,
  );
}

function compareCase(old, now, use, where) {
  if (now.type === undefined) return [];
  const breaks = use === SENDS ? narrowings(old, now, where) : [];
  for (const [name, field] of Object.entries(old.properties ?? {})) {
    const successor = now.properties?.[name];
    breaks.push(...(successor ? compare(field, successor, use, `${where}: ${name}`) : [`${where}: ${name} is gone`]));
  }
  const onlyRequiredIn = (a, b) => (a.required ?? []).filter((name) => !b.required?.includes(name));
  if (use === SENDS) breaks.push(...onlyRequiredIn(now, old).map((name) => `${where}: ${name} is newly required`));
  else {
    const optional = onlyRequiredIn(old, now).filter((name) => now.properties?.[name]);
    breaks.push(...optional.map((name) => `${where}: ${name} may now be missing`));
  }
  for (const part of ['items', 'additionalProperties'])
    if (typeof old[part] === 'object') breaks.push(...compare(old[part], now[part] || {}, use, `${where}[]`));
  old.typeArguments?.forEach((type, index) => breaks.push(...compare(type, now.typeArguments[index], use, where)));
  for (const kind of ['calls', 'constructs']) {
    for (const signature of old[kind] ?? []) {
      const attempts = (now[kind] ?? []).map((successor) => compareSignature(signature, successor, use, where));
      breaks.push(...(attempts.sort((a, b) => a.length - b.length)[0] ?? [`${where} can no longer be called`]));
    }
  }
  return breaks;
}

/** A program sends the arguments of a function that it gets, and reads those of a callback that it gives. */
function compareSignature(old, now, use, where) {
  return [
    ...compare(old.takes, now.takes, use === SENDS ? READS : SENDS, where),
    ...compare(old.returns, now.returns, use, `${where}: result`),
  ];
}

function narrowings(old, now, where) {
  const changed = [
    ...LOWER_LIMITS.filter((limit) => now[limit] > (old[limit] ?? -Infinity)),
    ...UPPER_LIMITS.filter((limit) => now[limit] < (old[limit] ?? Infinity)),
    ...['pattern', 'format', 'multipleOf'].filter((rule) => rule in now && now[rule] !== old[rule]),
  ];
  return changed.map((keyword) => `${where} is narrower: ${keyword} ${now[keyword]}`);
}

// An ESLint rule for the shape of src/: folders import one way, and no files import each other in a ring. Imports of
// types count like any other, which the published plugins leave out.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

/** The source file that a relative import names. */
function resolve(from, specifier) {
  if (!specifier.startsWith('.')) return undefined;
  const stem = path.resolve(path.dirname(from), specifier).replace(/\.js$/, '');
  return [`${stem}.ts`, `${stem}.tsx`].find((file) => fs.existsSync(file));
}

const parsed = new Map();

function importsOf(file) {
  const { mtimeMs } = fs.statSync(file);
  if (parsed.get(file)?.mtimeMs !== mtimeMs) {
    const { importedFiles } = ts.preProcessFile(fs.readFileSync(file, 'utf8'));
    parsed.set(file, { mtimeMs, imports: importedFiles.flatMap(({ fileName }) => resolve(file, fileName) ?? []) });
  }
  return parsed.get(file).imports;
}

/** The shortest chain of imports from one file to another, if there is any. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, soFar] of chains) {
    if (file === to) return soFar;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...soFar, next]);
  }
  return undefined;
}

/**
 * Why one file may not import another, or nothing. They part ways in some folder, whose entry in `layers` orders its
 * subfolders, with `.` for its own files. A folder without an entry has no order inside it.
 */
function faultOf(layers, from, to) {
  const [fromParts, toParts] = [from, to].map((file) => file.split(path.sep).slice(0, -1));
  let depth = 0;
  while (depth < fromParts.length && fromParts[depth] === toParts[depth]) depth++;
  const folder = fromParts.slice(0, depth).join('/');
  const names = [fromParts[depth] ?? '.', toParts[depth] ?? '.'];
  if (!layers[folder] || names[0] === names[1]) return undefined;
  const ranks = names.map((name) =>
    layers[folder].split('<').findIndex((layer) => layer.split(/[ ,]+/).includes(name)),
  );
  if (ranks.includes(-1))
    return `Give ${folder}/${names[ranks.indexOf(-1)]} a place among the layers in eslint.config.js.`;
  return ranks[0] > ranks[1] ? undefined : `In ${folder}/, a folder imports only from its left: ${layers[folder]}.`;
}

export const oneWay = {
  meta: { type: 'problem', schema: [{ type: 'object' }] },
  create(context) {
    const { filename, cwd, options } = context;
    const relative = (file) => path.relative(cwd, file);
    function check({ source }) {
      const target = typeof source?.value === 'string' && resolve(filename, source.value);
      if (!target) return;
      const ring = chain(target, filename);
      const message =
        faultOf(options[0], relative(filename), relative(target)) ??
        (ring && `These files import each other in a ring: ${ring.map(relative).join(' → ')}.`);
      if (message) context.report({ node: source, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

// An ESLint rule that keeps data flowing one way: a layer may import only from itself and the rows above it.
import path from 'node:path';

const LAYERS = [
  ['replacements'],
  ['src/text'],
  ['src/git'],
  ['src/runtime'],
  ['src/loader'],
  ['src/config'],
  ['src/discovery'],
  // Above the workers, which replay facts, and the run, which verifies them.
  ['src/facts'],
  ['src/execution'],
  ['src/baselines'],
  ['src/reporters'],
  ['src/run'],
  // The files directly in src/: the package's main entry point.
  ['src'],
  ['src/adapters', 'src/doctor', 'src/web', 'src/queue', 'src/upgrade'],
  ['src/cli'],
];

const root = path.resolve(import.meta.dirname, '..');
const rank = (layer) => LAYERS.findIndex((row) => row.includes(layer));

function layerOf(file) {
  const folders = path.relative(root, path.dirname(file)).split(path.sep);
  return folders.slice(0, folders[0] === 'src' ? 2 : 1).join('/');
}

export default {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      unknown: '{{from}}/ is not a layer. Give it a place in scripts/layers-rule.js.',
      order: '{{from}}/ may not import from {{to}}/: imports point only up the list in scripts/layers-rule.js.',
    },
  },
  create(context) {
    const from = layerOf(context.filename);
    if (rank(from) === -1) return { Program: (node) => context.report({ node, messageId: 'unknown', data: { from } }) };

    function check(node) {
      const specifier = node.source?.value;
      if (typeof specifier !== 'string' || !specifier.startsWith('.')) return;
      const target = path.resolve(path.dirname(context.filename), specifier);
      const to = layerOf(target);
      const isRuleType = from === 'replacements' && to === 'src/text' && node.importKind === 'type';
      const isAbove = rank(to) !== -1 && rank(to) < rank(from);
      if (to === from || isAbove || isRuleType || target === path.join(root, 'package.json')) return;
      context.report({ node, messageId: 'order', data: { from, to } });
    }

    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
      TSImportType: check,
    };
  },
};

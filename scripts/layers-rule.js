// An ESLint rule that keeps data flowing one way: a room may import only from itself and the rows above it.
import path from 'node:path';

const ROWS = [
  ['model'],
  ['log'],
  ['diff', 'options'],
  ['runtime', 'git'],
  ['loader'],
  ['config'],
  ['controls'],
  ['discovery', 'execution', 'baselines', 'reporters'],
  ['run'],
  ['commands'],
  // The files directly in src/: the package's main entry point.
  ['.'],
  ['features'],
  ['cli'],
];

const root = path.resolve(import.meta.dirname, '..');
const rank = (room) => ROWS.findIndex((row) => row.includes(room.split('/')[0]));

/** Each feature is a room of its own. The rule sets are part of `log`, and lie outside src/ for users to read. */
function roomOf(file) {
  const [top, room = '.', feature] = path.relative(root, path.dirname(file)).split(path.sep);
  if (top !== 'src') return top === 'replacements' ? 'log' : top;
  return room === 'features' ? `features/${feature}` : room;
}

export default {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      unknown: '{{from}}/ is not a room. Give it a place in scripts/layers-rule.js.',
      order: '{{from}}/ may not import from {{to}}/: imports point only up the list in scripts/layers-rule.js.',
      insides: '{{from}}/ may import only the index of {{to}}/.',
    },
  },
  create(context) {
    const from = roomOf(context.filename);
    if (rank(from) === -1) return { Program: (node) => context.report({ node, messageId: 'unknown', data: { from } }) };

    function check(node) {
      const specifier = node.source?.value;
      if (typeof specifier !== 'string' || !specifier.startsWith('.')) return;
      const target = path.resolve(path.dirname(context.filename), specifier);
      const to = roomOf(target);
      if (to === from || target === path.join(root, 'package.json')) return;
      if (to.startsWith('features/') && rank(from) >= rank(to)) {
        if (path.basename(target) !== 'index.js') context.report({ node, messageId: 'insides', data: { from, to } });
      } else if (rank(to) === -1 || rank(to) >= rank(from)) {
        context.report({ node, messageId: 'order', data: { from, to } });
      }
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

// The reference must name all that the product offers.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createProject } from '../project.js';
import { read } from './manual.js';

test('the reference names every command, and every flag that a --help shows', async (t) => {
  const project = createProject(t, {});
  const commands = read('docs/reference/commands.md');
  const named = new Set((commands + read('docs/reference/options.md')).match(/(?<![\w-])--?[a-z][a-z-]*/g));
  const pending: string[][] = [[]];
  for (const words of pending) {
    const { stdout } = await project.run([...words, '--help']);
    const flags = [...stdout.matchAll(/^ {2}(?:(-\w), )?(--[a-z-]+)/gm)].flatMap((match) => match.slice(1));
    assert.ok(flags.includes('--help'), stdout);
    assert.deepEqual(
      flags.filter((flag) => flag && !named.has(flag)),
      [],
      `flags of "${words.join(' ')}" that the manual lacks`,
    );
    for (const [, name = ''] of stdout
      .split('\nCommands:\n')[1]
      ?.split('\n\n')[0]
      ?.matchAll(/^ {2}([a-z]+)/gm) ?? []) {
      if (name === 'help') continue;
      assert.match(commands, new RegExp(`^\\| \`${[...words, name].join(' ')}[ \`]`, 'm'));
      pending.push([...words, name]);
    }
  }
  assert.ok(pending.some((words) => words.join(' ') === 'facts delete'));
});

test('the reference lists each export of each entry point, and nothing else', () => {
  const namesIn = (text: string, pattern: RegExp) => Array.from(text.matchAll(pattern), ([, name]) => name).sort();
  const sections = read('docs/reference/exports.md').split(/^#+ /m);
  const entries = read('public-surface.txt')
    .split(/^# Entry point /m)
    .slice(1);
  assert.notEqual(entries.length, 0);
  for (const entry of entries) {
    const [name] = entry.split('\n');
    const section = sections.find((text) => text.split('\n')[0]?.includes(`\`${name}\``)) ?? '';
    const firstColumn = section.match(/^\|[^|]*/gm)?.join() ?? '';
    assert.deepEqual(namesIn(firstColumn, / `(\w+)/g), namesIn(entry, /^export (\w+)$/gm));
  }
});

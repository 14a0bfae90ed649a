import assert from 'node:assert/strict';
import { test } from 'node:test';
import { seedEverything } from '../../src/runtime/random.js';

const SEQUENCES: [seed: number, first: number[], thousandth: number][] = [
  [42, [0.19976329712560292, 0.2678358378371457, 0.4387640788648195], 0.1613185191637473],
  [0, [0.4818888994489494, 0.23310711527455608, 0.297446553544389], 0.7659749126188554],
  [-1.5, [0.19973939203431745, 0.08534036896044883, 0.6210178305925264], 0.9199987266812254],
  [4294967338, [0.8714985952413591, 0.5357866620971972, 0.2736064476797253], 0.9187974203962288],
];

test('the seeded sequence of Math.random is the stored one', () => {
  for (const [seed, first, thousandth] of SEQUENCES) {
    seedEverything(seed);
    const drawn = Array.from({ length: 1000 }, () => Math.random());
    assert.deepEqual([drawn.slice(0, 3), drawn.at(-1)], [first, thousandth], `seed ${seed}`);
  }
});

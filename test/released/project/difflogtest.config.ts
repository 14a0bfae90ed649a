import { defineConfig } from 'difflogtest';

export default defineConfig({
  extraReplacements: ['durations', 'ports', 'secrets', 'spaces', { name: 'orders', pattern: /ord_\w+/, replacement: '<ORDER>', numbered: true }],
  serializers: [{ test: (value) => value?.constructor?.name === 'Money', print: (money) => `Money(${money.cents})` }],
  converters: { post: [(text) => text.replaceAll('colour', 'color')] },
  tolerance: 0.001,
});

import { needsNode } from '../model/needs-node.js';

export function UnitTests(): never {
  return needsNode('UnitTests');
}

import { needsNode } from '../model/needs-node.js';

export const processLogContent = (): never => needsNode('processLogContent');

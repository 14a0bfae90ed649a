import { needsNode } from '../../model/needs-node.js';

export { RegressionError } from './regress-error.js';

export const recording = (): never => needsNode('recording');
export const regress = (): never => needsNode('regress');

/** A watched method acts only inside `recording`, so here there is nothing to do, or to undo. */
export const watch = () => (): void => undefined;
export const watchAll = watch;

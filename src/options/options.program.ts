// `new UnitTests()` loads the table from this bundle, so that an application does not load it with the package.
export { keysFor, rowOf } from './keys.js';

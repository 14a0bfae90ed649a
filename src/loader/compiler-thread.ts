// The compiler of a process that has no host to ask: a test's own process, or the runner with a config file.
import { workerData } from 'node:worker_threads';
import { CompileService } from './compile-service.js';
import type { CompilerLine } from './compiler.js';

const { root, line } = workerData as { root: string; line: CompilerLine };
new CompileService(root, { takesPackages: false }).serve(line);

// One compiler serves all threads. A run with a warm cache never loads it.
import type { CompileService } from '../../loader/compile-service.js';
import type { CompilerLine } from '../../loader/compiler.js';
import type { Job } from '../protocol.js';

let service: Promise<CompileService> | undefined;

async function load(): Promise<CompileService> {
  const { CompileService } = await import('../../loader/compile-service.js');
  return new CompileService(process.cwd(), { takesPackages: true });
}

export function compileFor(line: CompilerLine): void {
  void (service ??= load()).then((loaded) => loaded.serve(line));
}

export function compileAhead(files: string[]): void {
  void (service ??= load()).then((loaded) => loaded.expect(files));
}

export function compileAheadOnly(jobs: Job[]): void {
  void service?.then((loaded) => loaded.narrowTo(new Set(jobs.map(({ tests }) => tests[0].file))));
}

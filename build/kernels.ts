/** Compiles core/kernels/assembly to WebAssembly, with and without fused multiply-add. */
import { join } from 'node:path';

const FEATURES = { simd: 'simd', fused: 'simd,relaxed-simd' };

export async function compileKernels(root: string): Promise<void> {
  const asc = await import('assemblyscript/asc');
  for (const [name, features] of Object.entries(FEATURES)) {
    const { error, stderr } = await asc.main([
      ...['core/kernels/assembly/index.ts', '--baseDir', root],
      ...['--outFile', join('dist', 'core', 'kernels', `${name}.wasm`)],
      ...['-O3', '--enable', features, '--runtime', 'stub', '--importMemory', '--noAssert'],
    ]);
    if (error) throw new Error(stderr.toString());
  }
}

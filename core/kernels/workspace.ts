/** Runs the kernels of `assembly/` on memory that they can reach. */
import { readFileSync } from 'node:fs';
import * as plain from './plain.ts';

export type Kernels = typeof plain;

/** With fused multiply-add, which needs Node 22, or without. */
type Build = 'fused' | 'simd';

export interface Workspace {
  /** They take no arrays but those of this workspace. */
  readonly kernels: Kernels;
  readonly arrays: Float64Array[];
}

/** Node's types leave out WebAssembly. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Record<string, (...args: number[]) => void> };
};

interface Machine {
  readonly buffer: ArrayBuffer;
  readonly kernels: Kernels;
}

type MakeMachine = (bytes: number) => Machine;

/** The source, as the tests run it, takes its kernels from the build too. */
const BUILT = import.meta.url.endsWith('.ts') ? '../../dist/core/kernels/' : './';
const PAGE = 65_536;
const USUAL_BYTES = 4 * 2 ** 20;

/** Makes machines of one build; undefined where this processor or this Node cannot run it. */
export function machinesOf(build: Build): MakeMachine | undefined {
  const code = readFileSync(new URL(`${BUILT}${build}.wasm`, import.meta.url));
  let module: object;
  try {
    module = new WebAssembly.Module(code);
  } catch {
    return undefined;
  }
  return (bytes) => {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE) });
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    const kernels = Object.keys(plain).map((name) => [
      name,
      (...args: (number | ArrayBufferView)[]) =>
        exports[name](...args.map((arg) => (typeof arg === 'number' ? arg : arg.byteOffset))),
    ]);
    return { buffer: memory.buffer, kernels: Object.fromEntries(kernels) as Kernels };
  };
}

/** For a processor without SIMD. */
export const plainMachine: MakeMachine = (bytes) => ({ buffer: new ArrayBuffer(bytes), kernels: plain });

let make: MakeMachine | undefined;
let machine: Machine | undefined;

/**
 * Arrays of these lengths, holding anything. They last until this thread next asks for a workspace.
 * Each has some room after it, since a kernel may round its count up to a multiple of eight.
 */
export function workspace(...lengths: number[]): Workspace {
  const sizes = lengths.map((length) => 64 * (1 + Math.ceil(length / 8)));
  const bytes = Math.max(
    USUAL_BYTES,
    sizes.reduce((total, size) => total + size),
  );
  make ??= machinesOf('fused') ?? machinesOf('simd') ?? plainMachine;
  if (!machine || machine.buffer.byteLength < bytes || machine.buffer.byteLength > 8 * bytes)
    machine = make(bytes);
  const { buffer, kernels } = machine;
  let offset = 0;
  return {
    kernels,
    arrays: lengths.map((length, n) => new Float64Array(buffer, (offset += sizes[n]) - sizes[n], length)),
  };
}

/** The same in single precision. */
export function singleWorkspace(...lengths: number[]): { kernels: Kernels; arrays: Float32Array[] } {
  const { kernels, arrays } = workspace(...lengths.map((length) => Math.ceil(length / 2)));
  return {
    kernels,
    arrays: arrays.map(({ buffer, byteOffset }, n) => new Float32Array(buffer, byteOffset, lengths[n])),
  };
}

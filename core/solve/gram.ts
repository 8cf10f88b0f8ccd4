import { inParallel } from '../kernels/threads.ts';
import { workspace } from '../kernels/workspace.ts';
import { addScaled } from './vectors.ts';

/** Summing in blocks keeps the operands in cache, and the rounding error near that of one block. */
const BLOCK = 256;
/** Not a power of two, at which all columns would compete for the same lines of the cache. */
const STRIDE = BLOCK + 8;
const PART = 32 * BLOCK;

interface Job {
  readonly columns: readonly Float64Array[];
  readonly weights: Float64Array;
}

const roundedUp = (count: number, step: number): number => step * Math.ceil(count / step);

/** The matrix of weighted inner products, Σ w·aᵢ·aⱼ, of equally long columns. */
export function gram(columns: readonly Float64Array[], weights: Float64Array): Float64Array[] {
  const [n, width] = [columns.length, roundedUp(columns.length, 4)];
  const partCount = Math.max(1, Math.ceil(weights.length / PART));
  const [total, ...others] = inParallel(import.meta.url, productsOfPart, { columns, weights }, partCount);
  for (const part of others) addScaled(total, 1, part);
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) total[i * width + j] = total[j * width + i];
  return columns.map((_, i) => total.subarray(i * width, i * width + n));
}

export function productsOfPart({ columns, weights }: Job, part: number): Float64Array {
  const width = roundedUp(columns.length, 4);
  const { kernels, arrays } = workspace(width * STRIDE, BLOCK, 2 * BLOCK, width * width);
  const [block, blockWeights, spare, products] = arrays;
  // Rows and columns that only round the block up must add nothing.
  block.fill(0);
  products.fill(0);
  for (let start = part * PART; start < Math.min(weights.length, (part + 1) * PART); start += BLOCK) {
    const end = Math.min(weights.length, start + BLOCK);
    for (let j = 0; j < columns.length; j++) block.set(columns[j].subarray(start, end), j * STRIDE);
    blockWeights.fill(0, end - start).set(weights.subarray(start, end));
    kernels.addProducts(block, width, roundedUp(end - start, 8), STRIDE, blockWeights, spare, products);
  }
  return products.slice();
}

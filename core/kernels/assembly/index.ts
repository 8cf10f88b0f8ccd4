/** AssemblyScript, two numbers at a time. Arrays are addresses. `../plain.ts` says what each kernel computes. */
export { addWeightedSquares, convolve, decay, keepLarger, keepSmaller, squaredDifferences } from './filters';
export { medians } from './median';
export { layerRow } from './network';
export { addBends } from './phase';
export { addProducts } from './products';
export { alongSides, atMidpoints } from './wires';

/** A mask that follows its list of operations, and does or undoes only those that have changed. */
import { onGrid, type Volume, voxelCount, type VoxelData } from '../../image/volume.ts';
import type { ContentStore } from '../../io/content-store.ts';
import { growMask, softenMask } from '../../mask/modify.ts';
import { type Stroke, visitStroke } from '../../mask/shapes.ts';
import type { Notice } from '../../notice.ts';
import type { MaskOperation } from '../settings/mask.ts';
import { type Canvas, drawShape } from './shapes.ts';

/** An operation that has been done. */
interface Edit {
  /** Equal for equal operations. */
  readonly key: string;
  readonly notices: readonly Notice[];
  /** Gives the mask as it was before. */
  undo?(weights: Volume): Volume;
}

/** Any edit but a stroke is undone from a copy of the whole mask. Behind this many of them, the mask is drawn anew. */
const KEPT_COPIES = 4;

function combined(mask: Volume, mode: 'add' | 'subtract' | 'intersect', drawn: VoxelData): Volume {
  const data = mask.data.slice();
  if (mode === 'intersect') for (let at = 0; at < data.length; at++) data[at] = Math.min(data[at], drawn[at]);
  else {
    for (let at = 0; at < data.length; at++)
      if (drawn[at] > 0)
        data[at] = mode === 'add' ? Math.max(data[at], drawn[at]) : Math.min(data[at], 1 - drawn[at]);
  }
  return onGrid(mask, data);
}

/** Changes the mask in place, and gives the way back. */
function paint(mask: Volume, stroke: Stroke, weight: number): Edit['undo'] {
  const [voxels, before]: number[][] = [[], []];
  visitStroke(mask, stroke, (voxel) => {
    if (mask.data[voxel] === weight) return;
    voxels.push(voxel);
    before.push(mask.data[voxel]);
    mask.data[voxel] = weight;
  });
  return (painted) => {
    voxels.forEach((voxel, n) => (painted.data[voxel] = before[n]));
    return painted;
  };
}

export class EditedMask {
  readonly #canvas: Canvas;
  readonly #edits: Edit[] = [];
  #copied: Edit[] = [];
  #weights: Volume;

  constructor(canvas: Canvas) {
    this.#canvas = canvas;
    this.#weights = this.#blank();
  }

  /** The weights are the caller's own. */
  after(operations: readonly MaskOperation[], store: ContentStore): { weights: Volume; notices: Notice[] } {
    const keys = operations.map((operation) => JSON.stringify(operation));
    const firstChanged = this.#edits.findIndex(({ key }, n) => key !== keys[n]);
    if (firstChanged >= 0) this.#undoFrom(firstChanged);
    for (let n = this.#edits.length; n < keys.length; n++)
      this.#edits.push(this.#done(operations[n], keys[n], store));
    return {
      weights: onGrid(this.#weights, this.#weights.data.slice()),
      notices: this.#edits.flatMap(({ notices }) => notices),
    };
  }

  #blank(): Volume {
    return onGrid(this.#canvas.image, new Float32Array(voxelCount(this.#canvas.image)));
  }

  #undoFrom(first: number): void {
    const undone = this.#edits.splice(first);
    if (undone.every((edit) => edit.undo))
      this.#weights = undone.reduceRight((weights, edit) => edit.undo?.(weights) ?? weights, this.#weights);
    else [this.#weights, this.#edits.length] = [this.#blank(), 0];
    this.#copied = this.#copied.filter((edit) => this.#edits.includes(edit));
  }

  /** One that fails leaves the mask as it was. */
  #done(operation: MaskOperation, key: string, store: ContentStore): Edit {
    const before = this.#weights;
    const edit = { key, notices: [] as readonly Notice[], undo: () => before };
    if (operation.mode === 'grow') this.#weights = growMask(before, operation.byMm);
    else if (operation.mode === 'soften')
      this.#weights = softenMask(before, { ...operation, width: operation.widthMm, unit: 'mm' });
    else if (operation.shape.kind === 'stroke' && operation.mode !== 'intersect')
      return { ...edit, undo: paint(before, operation.shape, Number(operation.mode === 'add')) };
    else {
      const { weights, notices = [] } = drawShape(operation.shape, this.#canvas, store);
      [this.#weights, edit.notices] = [combined(before, operation.mode, weights.data), notices];
    }
    this.#copied.push(edit);
    for (const old of this.#copied.splice(0, this.#copied.length - KEPT_COPIES)) old.undo = undefined;
    return edit;
  }
}

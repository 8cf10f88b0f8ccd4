/** A mask's operations as the operator's list shows them. */
import type { MaskOperation, MaskShape, Vec3 } from '../../../electron/contract/index.ts';

export type ShapeKind = Exclude<MaskShape['kind'], 'stroke'>;

export const SHAPE_TITLES: Readonly<Record<ShapeKind, string>> = {
  brain: 'Brain',
  cord: 'Spinal cord',
  threshold: 'Threshold',
  box: 'Box',
  sphere: 'Sphere',
  voxel: 'Spectroscopy voxel',
  file: 'Mask file',
};

/** One operation, or a run of brush strokes. */
export type Row = readonly MaskOperation[];

const isStroke = (operation?: MaskOperation): boolean =>
  operation !== undefined && 'shape' in operation && operation.shape.kind === 'stroke';

/** What was drawn by hand, in words; empty if nothing was. */
export function handwork(operations: readonly MaskOperation[]): string {
  const strokes = operations.filter(isStroke).length;
  const hasPoints = operations.some(
    (operation) =>
      'shape' in operation && operation.shape.kind === 'cord' && operation.shape.pointsMm?.length,
  );
  return [
    ...(strokes > 0 ? [`${strokes} brush stroke${strokes > 1 ? 's' : ''}`] : []),
    ...(hasPoints ? ['the points along the cord'] : []),
  ].join(' and ');
}

export function rowsOf(operations: readonly MaskOperation[]): Row[] {
  const rows: MaskOperation[][] = [];
  operations.forEach((operation, index) => {
    if (isStroke(operation) && isStroke(operations[index - 1])) rows[rows.length - 1].push(operation);
    else rows.push([operation]);
  });
  return rows;
}

export function titleOf(row: Row): string {
  const [operation] = row;
  if (operation.mode === 'grow')
    return `${operation.byMm < 0 ? 'Shrink' : 'Grow'} by ${Math.abs(operation.byMm)} mm`;
  if (operation.mode === 'soften') return `Soften over ${operation.widthMm} mm`;
  const { mode, shape } = operation;
  if (shape.kind === 'stroke') return `Brush, ${row.length} stroke${row.length > 1 ? 's' : ''}`;
  const verb = { add: 'Add', subtract: 'Subtract', intersect: 'Intersect with' }[mode];
  return `${verb} ${shape.kind === 'file' ? shape.file.name : SHAPE_TITLES[shape.kind].toLowerCase()}`;
}

/** A shape to start from. A mask file has none until it is chosen. */
export function newShape(kind: Exclude<ShapeKind, 'file'>, centreMm: Vec3): MaskShape {
  const shapes: { [Kind in typeof kind]: Extract<MaskShape, { kind: Kind }> } = {
    brain: { kind: 'brain', fraction: 0.5, gradient: 0 },
    cord: { kind: 'cord', contrast: 'auto', profile: 'cylinder', diameterMm: 25 },
    threshold: { kind: 'threshold', fraction: 0.1 },
    box: { kind: 'box', centreMm, sizeMm: [80, 80, 60] },
    sphere: { kind: 'sphere', centreMm, radiusMm: 40 },
    voxel: { kind: 'voxel', centreMm, sizeMm: [20, 20, 20] },
  };
  return shapes[kind];
}

/** A stroke goes before any closing soften, so that it gets the soft edge too. */
export function withStroke(operations: readonly MaskOperation[], stroke: MaskOperation): MaskOperation[] {
  return operations.toSpliced(operations.findLastIndex(({ mode }) => mode !== 'soften') + 1, 0, stroke);
}

/** In per cent of the line width. */
export const USUAL_PROTECTION = 6;

export function isSmallTarget([first]: readonly (MaskOperation | undefined)[]): boolean {
  return first?.mode === 'add' && ['voxel', 'cord'].includes(first.shape.kind);
}

/** Where each kind of session starts. A B1+ map shows too little anatomy to find a brain in, and has specks of noise around it. */
export const FIRST_OPERATIONS: Readonly<Record<'b0' | 'b1', MaskOperation[]>> = {
  b0: [{ mode: 'add', shape: { kind: 'brain', fraction: 0.5, gradient: 0 } }],
  b1: [
    { mode: 'add', shape: { kind: 'threshold', fraction: 0.1 } },
    { mode: 'grow', byMm: -8 },
    { mode: 'grow', byMm: 4 },
  ],
};

/** How the views share their room. All have one scale, and the arrangement is the one in which that is largest. */

export type Size = readonly [width: number, height: number];

export interface Layout {
  /** In mm of the patient, which makes them shares of the room. */
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  readonly pixelsPerMm: number;
  /** A view's place, as CSS's `grid-area`. */
  areaOf(field: number, plane: number): string;
}

const total = (sizes: readonly number[]): number => sizes.reduce((a, b) => a + b, 0);

/** No view is a sliver, and a little is left between the anatomy and the letters. */
const [LEAST_SHARE, FILLED] = [0.55, 0.93];

/** @param framesMm what each plane must show */
export function layoutOf(framesMm: readonly Size[], fieldCount: number, [width, height]: Size): Layout {
  const longestMm = Math.max(...framesMm.flat());
  const [widths, heights] = [0, 1].map((side) =>
    framesMm.map((size) => Math.max(size[side], LEAST_SHARE * longestMm)),
  );
  const forEachField = (sizes: readonly number[]): number[] =>
    Array.from({ length: fieldCount }, () => Math.max(...sizes));
  const arrangements: Omit<Layout, 'pixelsPerMm'>[] = [
    { columns: widths, rows: forEachField(heights), areaOf: (field, plane) => `${field + 1} / ${plane + 1}` },
    { columns: forEachField(widths), rows: heights, areaOf: (field, plane) => `${plane + 1} / ${field + 1}` },
  ];
  if (fieldCount === 1 && framesMm.length === 3)
    arrangements.push(
      {
        columns: [widths[0], Math.max(widths[1], widths[2])],
        rows: heights.slice(1).map((mm) => mm * Math.max(1, heights[0] / (heights[1] + heights[2]))),
        areaOf: (_, plane) => (plane === 0 ? '1 / 1 / 3' : `${plane} / 2`),
      },
      {
        columns: widths.slice(1).map((mm) => mm * Math.max(1, widths[0] / (widths[1] + widths[2]))),
        rows: [heights[0], Math.max(heights[1], heights[2])],
        areaOf: (_, plane) => (plane === 0 ? '1 / 1 / 2 / 3' : `2 / ${plane}`),
      },
    );
  return arrangements
    .map((one) => ({
      ...one,
      pixelsPerMm: FILLED * Math.min(width / total(one.columns), height / total(one.rows)),
    }))
    .reduce((best, one) => (one.pixelsPerMm > best.pixelsPerMm ? one : best));
}

/** The columns in which so many tiles of a size come out largest, and their scale. */
export function tilingOf(
  count: number,
  [tileWidth, tileHeight]: Size,
  [width, height]: Size,
): { columns: number; pixelsPerMm: number } {
  return Array.from({ length: count }, (_, n) => ({
    columns: n + 1,
    pixelsPerMm: Math.min(width / ((n + 1) * tileWidth), height / (Math.ceil(count / (n + 1)) * tileHeight)),
  })).reduce((best, one) => (one.pixelsPerMm > best.pixelsPerMm ? one : best));
}

"""The large case as a NumPy user would write it: sample once, then one small problem for each slice.

Prints the pooled RMS that it leaves. It takes the coil to be on the field map's grid, as it is.
"""

import json
import sys
from pathlib import Path

import matplotlib
import nibabel as nib
import numpy as np
from scipy import ndimage, optimize

matplotlib.use("agg")
from matplotlib import pyplot  # noqa: E402

HZ_PER_MM = 0.042577  # of 1 µT/m


def solve(columns: np.ndarray, field: np.ndarray, loops: int, most: float, total: float) -> np.ndarray:
    """The scanner's channels are far from their limits, and drop out. Each current is split into its two signs."""
    own, scanner = columns[:, :loops], columns[:, loops:]
    both = np.column_stack([own, field])
    followed = np.linalg.lstsq(scanner, both, rcond=None)[0]
    rest = both - scanner @ followed
    moments = rest.T @ rest / (field @ field)
    hessian, gradient = moments[:loops, :loops], moments[:loops, loops]

    def cost(parts: np.ndarray) -> tuple[float, np.ndarray]:
        currents = parts[:loops] - parts[loops:]
        slope = hessian @ currents + gradient
        return currents @ (slope + gradient), 2 * np.concatenate([slope, -slope])

    parts = optimize.minimize(
        cost,
        np.zeros(2 * loops),
        jac=True,
        method="SLSQP",
        bounds=[(0, most)] * (2 * loops),
        constraints={"type": "ineq", "fun": lambda p: total - p.sum(), "jac": lambda p: -np.ones(len(p))},
        options={"ftol": 1e-8, "maxiter": 1000},
    ).x
    currents = parts[:loops] - parts[loops:]
    return np.concatenate([currents, -followed @ np.append(currents, 1)])


def main(folder: Path) -> None:
    image, target = nib.load(folder / "scans/head_fieldmap.nii.gz"), nib.load(folder / "mask.nii.gz")
    field, drawn = image.get_fdata(), target.get_fdata()
    limits = json.loads((folder / "coil.json").read_text())
    ranges = limits["coef_channel_minmax"]["coil"]

    to_target = np.linalg.inv(target.affine) @ image.affine
    voxels = np.nonzero(ndimage.affine_transform(drawn, to_target, output_shape=field.shape, order=0))
    indices = np.column_stack(voxels)
    positions = nib.affines.apply_affine(image.affine, indices)
    profiles = np.asanyarray(nib.load(folder / "coil.nii").dataobj)[voxels]
    columns = np.column_stack([profiles, np.ones(len(indices)), HZ_PER_MM * positions])
    values = field[voxels]

    changes = np.zeros((drawn.shape[2], columns.shape[1]))
    total, weight = np.zeros(len(values)), np.zeros(len(values))
    squares, count = 0.0, 0
    for k in np.nonzero(drawn.any(axis=(0, 1)))[0]:
        # Only the few slices of the field map about this one are resampled.
        first = int((k - to_target[2, 3]) / to_target[2, 2]) - 2
        shift = nib.affines.from_matvec(np.eye(3), [0, 0, first])
        slab = nib.affines.from_matvec(np.eye(3), [0, 0, -k]) @ to_target @ shift
        shape = (*field.shape[:2], 6)
        covered = ndimage.affine_transform(drawn[:, :, k : k + 1], slab, output_shape=shape, order=1, mode="grid-constant")
        near = np.nonzero((indices[:, 2] >= first) & (indices[:, 2] < first + 6))[0]
        in_slab = tuple((indices[near] - [0, 0, first]).T)
        rows = near[ndimage.binary_dilation(covered > 1e-4)[in_slab]]
        changes[k] = solve(columns[rows], values[rows], len(ranges), ranges[0][1], limits["coef_sum_max"])
        squares += np.sum((values[rows] + columns[rows] @ changes[k]) ** 2)
        count += len(rows)
        total[near] += covered[in_slab] * (values[near] + columns[near] @ changes[k])
        weight[near] += covered[in_slab]

    out = folder / "baseline"
    out.mkdir(exist_ok=True)
    np.savetxt(out / "coefs.txt", changes, fmt="%.6f", delimiter=", ")
    before, after = np.full(field.shape, np.nan), np.full(field.shape, np.nan)
    before[voxels], after[voxels] = values, total / np.where(weight > 0, weight, np.nan)
    predicted = np.nan_to_num(after).astype(np.float32)
    on_target = ndimage.affine_transform(predicted, np.linalg.inv(to_target), output_shape=drawn.shape, order=1)
    nib.save(nib.Nifti1Image(predicted, image.affine), out / "predicted.nii.gz")
    nib.save(nib.Nifti1Image(on_target * drawn.astype(np.float32), target.affine), out / "on_target.nii.gz")

    figure, panels = pyplot.subplots(1, 2, figsize=(15, 8))
    for panel, volume in zip(panels, (before, after)):
        montage = np.block([[volume[:, :, 10 * row + column].T for column in range(10)] for row in range(6)])
        shown = panel.imshow(montage, cmap="bwr", vmin=-100, vmax=100)
    figure.colorbar(shown)
    figure.savefig(out / "maps.png")
    figure, panels = pyplot.subplots(3, 1, figsize=(11, 10))
    for panel, part in zip(panels, np.split(changes, [len(ranges), len(ranges) + 1], axis=1)):
        panel.plot(part)
    figure.savefig(out / "currents.png")
    print(np.sqrt(squares / count))


main(Path(sys.argv[1]))

"""A field map from two Siemens phase images and a magnitude, with scikit-image."""

import json
import sys
from pathlib import Path

import nibabel as nib
import numpy as np
from skimage.restoration import unwrap_phase


def echo(path: str) -> tuple[np.ndarray, float]:
    sidecar = json.loads(Path(path.replace(".nii.gz", ".json")).read_text())
    stored = nib.load(path).get_fdata()
    return stored * np.pi / (4096 if stored.min() < 0 else 2048), sidecar["EchoTime"]


def main(first: str, second: str, magnitude_path: str, out: str) -> None:
    (early, early_s), (late, late_s) = echo(first), echo(second)
    image = nib.load(magnitude_path)
    magnitude = image.get_fdata()
    outside = magnitude <= magnitude.min() + 0.05 * np.ptp(magnitude)
    step = unwrap_phase(np.ma.array(np.angle(np.exp(1j * (late - early))), mask=outside))
    step -= 2 * np.pi * np.round(step.mean() / (2 * np.pi))
    field = (step / (2 * np.pi * (late_s - early_s))).filled(0)
    nib.save(nib.Nifti1Image(field.astype(np.float32), image.affine), out)


main(*sys.argv[1:])

"""Prints the median seconds of one job. Each function reads the inputs, and returns the work to be timed."""

import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import nibabel as nib
import numpy as np
from scipy import ndimage

Work = Callable[[], object]


def read(path: str) -> np.ndarray:
    return np.ascontiguousarray(nib.load(path).dataobj)


def unwrap(path: str) -> Work:
    from skimage.restoration import unwrap_phase

    wrapped = read(path)
    return lambda: unwrap_phase(wrapped)


def echoes(phase_path: str, magnitude_path: str) -> Work:
    """Unwraps the first step in space and the rest in time, and fits a line weighted by the squared magnitude."""
    from skimage.restoration import unwrap_phase

    phases, magnitudes = read(phase_path), read(magnitude_path)
    times = 0.002 * np.arange(phases.shape[3], dtype=np.float32)

    def work() -> np.ndarray:
        inside = magnitudes[..., 0] > 0.05 * magnitudes[..., 0].max()
        difference = (phases[..., 1] - phases[..., 0] + np.pi) % (2 * np.pi) - np.pi
        slope = unwrap_phase(np.ma.array(difference, mask=~inside))[inside].data / times[1]
        gained = phases[inside] - phases[inside][:, :1]
        gained += 2 * np.pi * np.round((np.outer(slope, times) - gained) / (2 * np.pi))
        weights = magnitudes[inside] ** 2
        centred = times - (weights @ times / weights.sum(axis=1))[:, None]
        return (weights * centred * gained).sum(axis=1) / (weights * centred**2).sum(axis=1) / (2 * np.pi)

    return work


def gram() -> Work:
    """Without the weights that ours takes, which lets BLAS use its symmetric product."""
    columns = np.random.default_rng(1).random((100_000, 40))
    return lambda: columns.T @ columns


def wires(path: str) -> Work:
    """The closed form for straight segments, a slice at a time, so that the arrays stay in the cache."""
    loops = np.array(json.loads(Path(path).read_text()))
    x, y, z = (2.5 * (np.arange(length) - (length - 1) / 2) for length in (96, 96, 60))

    def work() -> np.ndarray:
        field = np.zeros((len(loops), 60, 96, 96))
        for n, corners in enumerate(loops):
            for a, b in zip(corners, np.roll(corners, -1, axis=0)):
                ax, ay, bx, by = a[0] - x, (a[1] - y)[:, None], b[0] - x, (b[1] - y)[:, None]
                aa, bb, ab, turning = ax * ax + ay * ay, bx * bx + by * by, ax * bx + ay * by, ax * by - ay * bx
                for k, (az, bz) in enumerate(zip(a[2] - z, b[2] - z)):
                    to_a, to_b = np.sqrt(aa + az * az), np.sqrt(bb + bz * bz)
                    both = to_a * to_b
                    field[n, k] += turning * (to_a + to_b) / (both * (both + ab + az * bz))
        return 4257.6 * field

    return work


def smooth(path: str) -> Work:
    image = read(path)
    return lambda: ndimage.gaussian_filter(image, 2)


def ball(path: str) -> Work:
    image, footprint = read(path), np.linalg.norm(np.indices((7, 7, 7)) - 3, axis=0) <= 3
    return lambda: ndimage.grey_dilation(image, footprint=footprint)


def cube(path: str) -> Work:
    image = read(path)
    return lambda: ndimage.grey_erosion(image, size=5)


def median(path: str) -> Work:
    image = read(path)
    return lambda: ndimage.median_filter(image, size=3)


def denoise(path: str) -> Work:
    from dipy.denoise.nlmeans import nlmeans

    image = read(path)
    return lambda: nlmeans(image, 10.0, patch_radius=1, block_radius=5, num_threads=None)


def seconds_of(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


JOBS = {job.__name__: job for job in (unwrap, echoes, gram, wires, smooth, ball, cube, median, denoise)}
chosen = JOBS[sys.argv[1]](*sys.argv[2:])
print(statistics.median(seconds_of(chosen) for _ in range(41 if sys.argv[1] == "gram" else 3)))

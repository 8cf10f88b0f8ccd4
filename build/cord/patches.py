"""A training patch: a section as another scanner, coil, contrast and resolution might have shown it."""
from __future__ import annotations

from functools import cache

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from sections import Section

# These, and `normalised`, are the twins of core/mask/cord/slabs.ts.
PIXEL_MM = 1.5
MEAN_RADIUS = 10
DARK_SHARE = 0.03


def normalised(image: np.ndarray, bright: float) -> np.ndarray:
    box = 2 * MEAN_RADIUS + 1
    mean = ndimage.uniform_filter(image, box, mode="constant") / ndimage.uniform_filter(np.ones_like(image), box, mode="constant")
    return np.log(0.15 + image / (mean + DARK_SHARE * bright))


@cache
def averaging(source: int, target: int) -> np.ndarray:
    """From a row of pixels to fewer that span the same length."""
    edges = np.arange(target + 1) * source / target
    shares = np.clip(np.minimum(edges[1:, None], np.arange(1, source + 1)) - np.maximum(edges[:-1, None], np.arange(source)), 0, 1)
    return (shares / shares.sum(1, keepdims=True)).astype(np.float32)


@cache
def interpolating(source: int, target: int) -> np.ndarray:
    places = np.clip((np.arange(target) + 0.5) * source / target - 0.5, 0, source - 1)
    return np.clip(1 - np.abs(places[:, None] - np.arange(source)), 0, 1).astype(np.float32)


def repainted(image: np.ndarray, cord: np.ndarray | None, random: Generator) -> np.ndarray:
    """With a random curve of brightness, and then with new values for the cord and its fluid."""
    knots = np.quantile(image[::3, ::3], [0, 0.3, 0.6, 0.85, 1]) + 1e-5 * np.arange(5)
    curve = np.interp(image, knots, [random.uniform(0, 0.15), *random.uniform(0.2, 1, 4)]).astype(np.float32)
    if cord is None or not cord.any():
        return image + random.uniform(0.3, 0.7) * (curve - image)
    outside_mm = ndimage.distance_transform_edt(cord < 0.5, sampling=(0.7, 1))
    canal = np.clip(random.uniform(2.2, 4.2) - outside_mm, 0, 1)
    own = random.uniform(0.4, 1)
    fluid = own * random.choice([random.uniform(0.15, 0.7), random.uniform(0.8, 1.25), random.uniform(1.3, 2.5)])
    curve += canal * (fluid - curve)
    return curve + cord * (own - curve)


def patch(section: Section, pixels: tuple[int, int], random: Generator) -> tuple[np.ndarray, np.ndarray | None, bool]:
    """The network's input, the cord's place in it in mm from the first pixel, and whether it shows mostly brain."""
    u = random.uniform
    size = np.array([round(PIXEL_MM * count) for count in pixels])
    if section.centre is not None and u() < 0.8:
        middle = section.centre + u(-1, 1, 2) * np.maximum(2, size / 2 - 8) * [0.7, 0.9]
    elif section.centre is None and u() < 0.5:
        middle = np.array(ndimage.center_of_mass(section.image[::4, ::4])) * 4 + random.normal(0, 15, 2)
    else:
        tries = random.integers(0, section.image.shape, (6, 2))
        middle = tries[np.argmax(section.image[tuple(tries.T)] * u(0.2, 1, 6))].astype(float)
    angle = random.normal(0, 0.15)
    flips = [random.choice([-1, 1]), -1 if u() < 0.2 else 1]
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) * flips * u(0.85, 1.18) * u(0.93, 1.07, 2)
    offset = middle - turn @ (size - 1) / 2
    edge = "nearest" if u() < 0.4 else "constant"
    image = np.maximum(0, ndimage.affine_transform(section.image, turn, offset, tuple(size), order=1, mode=edge))
    image /= np.quantile(image[::3, ::3], 0.98) + 1e-6 * section.image.max() + 1e-9
    is_brain = section.is_brain and np.mean(image > 0.15) > 0.5

    look = u()
    if look < 0.35 and not section.is_plain:
        cord = None if section.cord is None else ndimage.affine_transform(section.cord, turn, offset, tuple(size), order=1)
        image = repainted(image, cord, random)
    elif 0.35 <= look < 0.44:
        image = image.max() * u(1, 1.6) - image
    else:
        image = image ** u(0.55, 1.3)
    across, forwards = ((np.arange(count, dtype=np.float32) - count / 2) / 50 for count in size)
    image = image * np.exp(random.normal(0, 0.3) * across)[:, None] * np.exp(random.normal(0, 0.5) * forwards)

    # Sagittal stacks are coarsest from right to left.
    voxel_mm = np.full(2, u(1, 1.6) if u() < 0.4 or section.is_plain else u(1.6, 4.4))
    if u() < 0.2 and not section.is_plain:
        voxel_mm[0] = u(2.5, 5.5)
    counts = np.maximum(2, np.round(size / voxel_mm)).astype(int)
    image = averaging(size[0], counts[0]) @ image @ averaging(size[1], counts[1]).T
    noise = u(0, 0.3) ** 2 * image.mean() * 1.6
    image = np.hypot(image + random.normal(0, noise, counts), random.normal(0, noise, counts)).astype(np.float32)
    image = interpolating(counts[0], pixels[0]) @ image @ interpolating(counts[1], pixels[1]).T

    place = None if section.centre is None else (np.linalg.solve(turn, section.centre - offset) + 0.5) * PIXEL_MM * np.array(pixels) / size - PIXEL_MM / 2
    return normalised(image, np.quantile(image[::2, ::2], 0.98) * u(0.8, 3) + 1e-6), place, is_brain

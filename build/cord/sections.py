"""Axial sections at 1 mm, real and simulated, from which training patches are cut. Axes run right, then forwards."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import nibabel
import numpy as np
from numpy.random import Generator
from scipy import ndimage

SLAB_MM = 4


@dataclass
class Section:
    image: np.ndarray
    centre: np.ndarray | None = None
    """Of the cord, if there is one."""
    cord: np.ndarray | None = None
    """Its outline, where that was labelled."""
    is_brain: bool = False
    is_plain: bool = False
    """Only its fine detail tells it from a tube in a phantom, so it keeps its contrast and its resolution."""


def slabs_of(path: Path) -> tuple[list[np.ndarray], float]:
    """The image's axial slabs, from the foot up, and their thickness in mm."""
    scan = nibabel.as_closest_canonical(nibabel.load(path))
    voxels = np.asarray(scan.dataobj, np.float32).reshape(*scan.shape[:3], -1)[..., 0]
    *in_plane, slice_mm = (float(mm) for mm in scan.header.get_zooms()[:3])
    count = max(1, int(SLAB_MM / slice_mm + 0.3))
    slabs = []
    for first in range(0, voxels.shape[2] - count + 1, count):
        slab = ndimage.gaussian_filter(voxels[..., first : first + count].mean(2), [max(0, 0.4 / mm - 0.4) for mm in in_plane])
        slabs.append(ndimage.zoom(slab, in_plane, order=1, grid_mode=True, mode="nearest"))
    return slabs, count * slice_mm


def cord_sections(data: Path, source: dict) -> list[Section]:
    path = data / source["image"]
    pairs = [pair for pair in zip(slabs_of(path)[0], slabs_of(path.with_name(source["label"]))[0]) if pair[1].any()]
    # A label that ends within a slab covers only a part of it.
    usual = np.median([label.sum() for _, label in pairs])
    return [
        Section(image, np.array(ndimage.center_of_mass(label)), None if source.get("isCentreOnly") else label / label.max())
        for image, label in pairs
        if label.sum() > 0.25 * usual
    ]


def cordless_sections(data: Path, source: dict) -> list[Section]:
    """Of a phantom, or of a head from `fromMm` up, which leaves out the medulla."""
    slabs, slab_mm = slabs_of(data / source["image"])
    fullest = max(slab.mean() for slab in slabs)
    return [
        Section(slab, is_brain="fromMm" in source)
        for n, slab in enumerate(slabs)
        # The pons is what looks most like a cord.
        for _ in range(3 if n * slab_mm < source.get("fromMm", 0) + 35 else 1)
        if n * slab_mm >= source.get("fromMm", 0) and slab.mean() > 0.1 * fullest
    ]


SIZE = 150


class Painter:
    """Paints ellipses over each other, on a sheet that is warped so that none is exact. Places are in mm from its middle."""

    def __init__(self, random: Generator, warp_mm: float):
        self.random = random
        self.image = np.zeros((SIZE, SIZE), np.float32)
        self.x, self.y = (axis - SIZE / 2 + warp_mm * self.ripples(12) for axis in np.indices((SIZE, SIZE), np.float32))

    def ripples(self, wavelength_mm: float) -> np.ndarray:
        coarse = self.random.standard_normal((int(SIZE / wavelength_mm) + 2,) * 2).astype(np.float32)
        return ndimage.zoom(coarse, SIZE / len(coarse), order=1)

    def ellipse(self, x: float, y: float, across: float, deep: float) -> np.ndarray:
        return np.clip(0.5 + (1 - np.hypot((self.x - x) / across, (self.y - y) / deep)) * min(across, deep), 0, 1)

    def paint(self, shape: np.ndarray, signal: float | np.ndarray) -> None:
        self.image += shape * (signal - self.image)

    def pair(self, x: float, y: float, across: float, deep: float, signal: float) -> None:
        for side in (-1, 1):
            self.paint(self.ellipse(side * x, y, across, deep), signal)

    def flesh(self, x: float, y: float, across: float, deep: float, muscle: float, fat: float) -> None:
        """Muscle with streaks of fat, under a layer of fat."""
        skin = self.random.uniform(2, 14)
        self.paint(self.ellipse(x, y, across + skin, deep + skin), fat)
        streaks = np.clip(1 - np.abs(self.ripples(self.random.uniform(8, 22))) / self.random.uniform(0.03, 0.25), 0, 1)
        self.paint(self.ellipse(x, y, across, deep), muscle + streaks * (fat - muscle))

    def textured(self) -> np.ndarray:
        return self.image * np.exp(self.random.uniform(0, 0.16) * self.ripples(self.random.uniform(3, 9)))


def contrast(random: Generator, kinds: int = 6) -> list[float]:
    """The signal of cord, fluid, muscle, fat and marrow, with T2, T1, T2*, weak T1 (twice) or proton-density weighting."""
    weak = [0.55, 0.28, 0.5, 0.85, 0.5]
    usual = [[0.4, 1, 0.2, 0.6, 0.3], [0.55, 0.15, 0.45, 1, 0.5], [0.8, 1, 0.6, 0.4, 0.2], weak, weak, [0.85, 0.75, 0.7, 0.8, 0.35]]
    return list(usual[random.integers(kinds)] * np.exp(random.normal(0, [0.1, 0.15, 0.2, 0.4, 0.4])))


def simulated_spine(random: Generator) -> Section:
    """A neck, a chest or a lumbar level; or, now and then, the plain rings of a cord phantom."""
    u = random.uniform
    level = random.choice(["neck", "chest", "lumbar", "rings"], p=[0.22, 0.48, 0.22, 0.08])
    cord, fluid, muscle, fat, marrow = contrast(random, 2 if level == "rings" else 6)
    sheet = Painter(random, 0 if level == "rings" else u(0.3, 1))
    across, deep = (u(5, 7), u(3.3, 4.5)) if level in ("neck", "rings") else (u(3.5, 5), u(3, 4.2))
    canal = (across + u(2.5, 5.5), deep + u(1.5, 4))
    bone = u(0.1, 0.5 if level == "rings" else 0.8) * muscle
    if level == "rings":
        sheet.paint(sheet.ellipse(u(-8, 8), u(-8, 12), u(28, 60), u(28, 60)), muscle)
        sheet.paint(sheet.ellipse(0, 0, canal[0] + u(2, 6), canal[1] + u(2, 6)), bone)
    else:
        back, half = u(30, 65), (u(50, 65) if level == "neck" else u(95, 120))
        sheet.flesh(0, half - back, u(48, 70) if level == "neck" else u(130, 170), half, muscle, fat)
        body = (u(10, 14), u(7, 10)) if level == "neck" else (u(14, 23), u(11, 17))
        front = canal[1] + 1 + body[1]
        if level == "neck":
            sheet.paint(sheet.ellipse(0, front + body[1] + u(10, 25), u(6, 14), u(5, 10)), 0.02)
            sheet.pair(u(20, 30), front + u(5, 18), u(3, 4), u(3, 4), u(0.1, 1.5))
            sheet.pair(u(30, 40), front + u(0, 12), u(4, 8), u(3, 6), u(0.1, 1.5))
        else:
            if level == "chest":
                sheet.pair(body[0] + u(52, 58), u(45, 65), 52, u(70, 80), u(0.01, 0.1))
                sheet.paint(sheet.ellipse(0, front + body[1] + u(12, 25), 9, 8), 0.02)
            else:
                sheet.pair(u(55, 68), u(15, 35), u(22, 28), u(22, 28), u(0.4, 1))
            aorta = sheet.ellipse(u(-25, -8), front + u(10, 28), u(9, 13), u(9, 13))
            sheet.paint(aorta, u(0.1, 1.3))
        arch = u(0.4, 1.1) * marrow
        sheet.paint(sheet.ellipse(0, -canal[1] - u(8, 16), u(2, 5), u(8, 16)), arch)
        sheet.pair(canal[0] + u(4, 12), u(-6, 2), u(5, 12), u(3, 7), arch)
        sheet.paint(sheet.ellipse(0, -1, canal[0] + u(1, 5), canal[1] + u(1, 5)), u(bone, max(bone, arch)))
        sheet.paint(sheet.ellipse(0, front, body[0] + 1, body[1] + 1), bone)
        sheet.paint(sheet.ellipse(0, front, *body), marrow if u() < 0.7 else u(0.3, 0.9))
    sheet.paint(sheet.ellipse(0, 0, *canal), fluid)
    outline = sheet.ellipse(u(-1, 1), u(-0.6, 0.6) * (canal[1] - deep), across, deep)
    sheet.paint(outline, cord)
    centre = np.array(ndimage.center_of_mass(outline))
    return Section(sheet.image, centre, is_plain=True) if level == "rings" else Section(sheet.textured(), centre)


def simulated_other(random: Generator) -> Section:
    """A limb with its bones and vessels, or a phantom with inserts."""
    u = random.uniform
    _, _, muscle, fat, _ = contrast(random)
    is_limb = u() < 0.35
    sheet = Painter(random, u(0.5, 2) if is_limb else 0)
    radius = u(25, 80) if is_limb else u(40, 110)
    if is_limb:
        sheet.flesh(0, 0, radius, radius * u(0.8, 1.1), muscle, fat)
    else:
        sheet.paint(sheet.ellipse(0, 0, radius, radius * u(0.7, 1.1)), 1)
    for part in range(random.integers(2, 6) if is_limb else random.integers(1, 8)):
        x, y = u(-0.6, 0.6, 2) * min(radius, 80)
        size = u(9, 18) if is_limb and part == 0 else u(2, 4) if is_limb else u(4, 19)
        is_walled = part == 0 if is_limb else u() < 0.7
        if is_walled:
            sheet.paint(sheet.ellipse(x, y, size, size), u(0, 0.3))
        inner = size * u(0.45, 0.7 if is_limb else 0.9)
        sheet.paint(sheet.ellipse(x, y, inner, inner), fat if is_limb and is_walled else 1 if is_walled and u() < 0.6 else u(0, 1.5))
    return Section(sheet.textured() if is_limb else sheet.image)

"""
Trains the cord's network, and beside it one for each fold of people and phantoms that is held out. See docs/cord-model.md.

    python build/cord/train.py <folder of the scans> <folder for the folds' weights>
"""
from __future__ import annotations

import base64
import json
import sys
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import nn
from torch.nn import functional

from patches import PIXEL_MM, patch
from sections import Section, cord_sections, cordless_sections, simulated_other, simulated_spine

HERE = Path(__file__).parent
SEED = 1
STEPS = 2200
BATCH = 32
FOLDS = 3
CHANNELS = 16
DILATIONS = (1, 2, 4, 6, 1)
CELL_MM = 2 * PIXEL_MM
SHARES = {"cords": 0.42, "spines": 0.25, "heads": 0.17, "phantoms": 0.05, "others": 0.11}

Pool = list[tuple[int, list[Section]]]
"""The sections of each image, with its fold."""


class Network(nn.Module):
    """For each cell: the logit of the cord's centre, the way there in cells, and the logit of brain."""

    def __init__(self) -> None:
        super().__init__()
        first = nn.Conv2d(1, CHANNELS, 5, stride=2, padding=2, bias=False)
        rest = [nn.Conv2d(CHANNELS, CHANNELS, 3, padding=gap, dilation=gap, bias=False) for gap in DILATIONS]
        self.layers = nn.ModuleList(nn.Sequential(conv, nn.BatchNorm2d(CHANNELS)) for conv in [first, *rest])
        self.last = nn.Conv2d(CHANNELS, 4, 1)
        self.last.bias.data[0] = -4

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        features = self.layers[0](images).relu()
        for layer in self.layers[1:]:
            features = (features + layer(features)).relu()
        return self.last(features)

    def exported(self) -> str:
        """Each layer as its biases and then its weights by row, column, input and output, in single precision."""
        convs = [nn.utils.fuse_conv_bn_eval(*layer.eval()) for layer in self.layers] + [self.last]
        parts = [part.detach().flatten() for conv in convs for part in (conv.bias, conv.weight.permute(3, 2, 1, 0))]
        weights = base64.b64encode(torch.cat(parts).numpy().astype("<f4").tobytes()).decode()
        return json.dumps({"dilations": DILATIONS, "weights": weights}) + "\n"


def pools_of(data: Path, random: Generator) -> dict[str, Pool]:
    sources = json.loads((HERE / "sources.json").read_text())
    return {
        "cords": [(source["fold"], cord_sections(data, source)) for source in sources["cords"]],
        **{kind: [(source["fold"], cordless_sections(data, source)) for source in sources[kind]] for kind in ("heads", "phantoms")},
        "spines": [(-1, [simulated_spine(random) for _ in range(1500)])],
        "others": [(-1, [simulated_other(random) for _ in range(600)])],
    }


def batch_of(pools: dict[str, Pool], random: Generator) -> tuple[torch.Tensor, ...]:
    """Patches of one size, which runs from a sagittal stack of three slices to a whole neck."""
    pixels = tuple(2 * int(random.integers(*random.choice(ranges))) for ranges in (
        [(4, 12), (12, 24), (24, 34), (24, 34)],
        [(8, 20), (20, 36), (28, 36), (28, 36)],
    ))
    rows = []
    for kind in random.choice(list(SHARES), BATCH, p=list(SHARES.values())):
        # An image counts by the root of its length, so that a long one cannot crowd out the other people.
        odds = np.sqrt([len(sections) for _, sections in pools[kind]])
        fold, sections = pools[kind][random.choice(len(odds), p=odds / odds.sum())]
        image, place, is_brain = patch(sections[random.integers(len(sections))], pixels, random)
        rows.append((image[None], [-1e3, -1e3] if place is None else place, 1 if is_brain else -1 if kind == "heads" else 0, fold))
    return tuple(torch.tensor(np.array(column), dtype=torch.float32) for column in zip(*rows))


def loss_of(outputs: torch.Tensor, places_mm: torch.Tensor, brains: torch.Tensor) -> torch.Tensor:
    """A focal loss on the centre, in which the cells just around it have no say, and plain ones on the rest."""
    cells = torch.stack(torch.meshgrid(*(torch.arange(count) for count in outputs.shape[2:]), indexing="ij"))
    ways = places_mm[:, :, None, None] / CELL_MM - cells
    away_mm = CELL_MM * ways.norm(dim=1)
    logits, chance = outputs[:, 0], outputs[:, 0].sigmoid()
    missed = (1 - chance) * functional.softplus(-logits) * (away_mm < 2.2)
    false = chance * functional.softplus(logits) * (away_mm > 4.5)
    astray = functional.smooth_l1_loss(outputs[:, 1:3], ways, reduction="none", beta=0.2).sum(1) * (away_mm < 4.5)
    brain = functional.binary_cross_entropy_with_logits(outputs[:, 3].mean((1, 2)), brains.clamp(min=0), reduction="none")
    return (missed.sum() + false.sum() + 0.35 * astray.sum() + 1.5 * (brain * (brains >= 0)).sum()) / len(outputs)


def train(data: Path, folds_folder: Path) -> None:
    torch.manual_seed(SEED)
    torch.set_num_threads(1)
    random = np.random.default_rng(SEED)
    pools = pools_of(data, random)
    # The last holds nothing out.
    networks = [Network().to(memory_format=torch.channels_last) for _ in range(FOLDS + 1)]
    optimiser = torch.optim.AdamW([weight for one in networks for weight in one.parameters()], weight_decay=0.02)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.012, total_steps=STEPS, pct_start=0.15)
    recent = []
    for step in range(STEPS):
        images, places_mm, brains, folds = batch_of(pools, random)
        optimiser.zero_grad()
        for held_out, network in enumerate(networks):
            kept = folds != held_out
            loss = loss_of(network(images[kept]), places_mm[kept], brains[kept])
            loss.backward()
            nn.utils.clip_grad_norm_(network.parameters(), 3)
        optimiser.step()
        schedule.step()
        recent = [*recent[-199:], loss.item()]
        if step % 200 == 199:
            print(f"Step {step + 1}: loss {np.mean(recent):.3f}", flush=True)

    folds_folder.mkdir(parents=True, exist_ok=True)
    for fold, network in enumerate(networks[:FOLDS]):
        (folds_folder / f"fold-{fold}.json").write_text(network.exported())
    (HERE.parent.parent / "resources" / "cord-network.json").write_text(networks[FOLDS].exported())


if __name__ == "__main__":
    train(*map(Path, sys.argv[1:3]))

"""Trains the network that finds joints on the training scans, and writes it into the package.

It needs PyTorch, and a little over two hours on one CPU. `texcore/elements/network.py` runs the
same layers. The estimated relief uses the network too, so run `fit_estimator.py` afterwards.

The folder of --scans needs a subfolder for each seamless material, with its colour and OpenGL
normal maps. If it has an index.csv with the columns name, kind and split, only the train rows are
used.
"""

from __future__ import annotations

import sys
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

import texcore
import training_set
from harness import Arguments, Unavailable
from scans import add_scans, scans_in

FILE = Path(texcore.__file__).parent / "elements" / "network.npz"
WIDTHS = 16, 32, 48, 64  # at strides of 2, 4, 8 and 16
BATCH = 8
# The share of the crops that come from each kind of example, and whether it is a scan.
SHARES = {
    ("jointed", False): 0.5,
    ("jointed", True): 0.24,
    ("plain", True): 0.16,
    ("plain", False): 0.04,
    ("unsure", True): 0.06,
}


def _layer(inputs: int, outputs: int, stride: int = 1) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, 3, stride, 1, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class UNet(nn.Module):
    """Gives the odds of a joint, the height, and the odds that the surface has elements there."""

    def __init__(self) -> None:
        super().__init__()
        layers: dict[str, nn.Module] = {"first": _layer(16, WIDTHS[0])}
        for level in 1, 2, 3:
            fine, coarse = WIDTHS[level - 1 : level + 1]
            layers[f"down{level}"] = _layer(fine, coarse, 2)
            layers[f"across{level}"] = _layer(coarse, coarse)
            layers[f"narrow{level}"] = nn.Conv2d(coarse, fine, 1)
            layers[f"up{level}"] = _layer(fine, fine)
        layers["bottom"] = _layer(WIDTHS[3], WIDTHS[3])
        layers["last"] = nn.Conv2d(WIDTHS[0], 12, 3, padding=1)
        self.layers = nn.ModuleDict(layers)

    def forward(self, planes: Tensor) -> Tensor:
        layers = self.layers
        folded = functional.pixel_unshuffle(planes, 2).contiguous(memory_format=torch.channels_last)
        levels = [layers["first"](folded)]
        for level in 1, 2, 3:
            levels.append(layers[f"across{level}"](layers[f"down{level}"](levels[-1])))
        values = levels[3] + layers["bottom"](levels[3])
        for level in 3, 2, 1:
            values = functional.interpolate(layers[f"narrow{level}"](values), scale_factor=2)
            values = layers[f"up{level}"](values + levels[level - 1])
        return functional.pixel_shuffle(layers["last"](values), 2)

    def save(self, path: Path) -> None:
        """Each layer as (rows, columns, inputs, outputs) and a bias, normalisation included."""
        arrays = {}
        for name, layer in self.layers.items():
            if isinstance(layer, nn.Sequential):
                layer = nn.utils.fuse_conv_bn_eval(layer[0].eval(), layer[1].eval())
            arrays[name] = layer.weight.detach().permute(2, 3, 1, 0).half().numpy()
            arrays[f"{name}_bias"] = layer.bias.detach().numpy()
        np.savez(path, **arrays)
        self.train()


def loss_of(output: Tensor, truth: Tensor, kinds: list[tuple[str, bool]]) -> Tensor:
    """The cross-entropy of joints and elements, their overlap, and the slopes' correlation."""
    is_known, is_jointed, is_scan = (
        torch.tensor(flags, dtype=torch.float32)
        for flags in zip(*((k != "unsure", k == "jointed", scan) for k, scan in kinds), strict=True)
    )
    joints = truth[:, 0] * is_jointed[:, None, None]
    entropy = functional.binary_cross_entropy_with_logits
    errors = entropy(output[:, 0], joints, reduction="none").mean((1, 2))
    wanted = is_jointed[:, None, None].expand_as(joints)
    errors += 0.15 * entropy(output[:, 2], wanted, reduction="none").mean((1, 2))
    found = output[:, 0].sigmoid()
    overlap = (2 * (found * joints).sum((1, 2)) + 1) / ((found + joints).sum((1, 2)) + 1)
    errors += 0.4 * is_jointed * (1 - overlap)
    pair = torch.stack([output[:, 1], truth[:, 1]])
    slopes = torch.cat(
        [
            (pair[..., 2:, :] - pair[..., :-2, :]).flatten(2),
            (pair[..., 2:] - pair[..., :-2]).flatten(2),
        ],
        dim=2,
    )
    flat = pair.flatten(2) - pair.mean((2, 3))[..., None]
    likeness = functional.cosine_similarity(*slopes) + 0.3 * functional.cosine_similarity(*flat)
    size = (flat[0].std(1) - 1) ** 2
    return (errors * is_known + (0.1 + 0.3 * is_scan) * (1.3 - likeness) + 0.003 * size).mean()


def main() -> int:
    parser = Arguments(__doc__, rounds=None)
    add_scans(parser, "train")
    parser.add_count("--steps", 60_000, "how many batches to learn from")
    parser.add_count("--walls", 1500, "how many walls to simulate")
    parser.add_count("--threads", 1, "how many threads PyTorch may use")
    parser.add_argument("--output", type=Path, default=FILE, help="default: the package's file")
    args = parser.parse_args()
    rng = np.random.default_rng(0)
    torch.manual_seed(0)
    torch.set_num_threads(args.threads)
    try:
        examples = training_set.from_scans(scans_in(args.scans, args.split))
    except Unavailable as reason:
        parser.error(str(reason))
    examples += training_set.simulated(examples, args.walls, rng)
    pools = {key: [e for e in examples if (e.kind, e.is_scan) == key] for key in SHARES}
    print({key: len(pool) for key, pool in pools.items()}, flush=True)
    keys = [key for key in SHARES if pools[key]]
    shares = np.array([SHARES[key] for key in keys])

    network = UNet().to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.03, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.005, args.steps, pct_start=0.05)
    losses = []
    for step in range(1, args.steps + 1):
        kinds = [keys[i] for i in rng.choice(len(keys), BATCH, p=shares / shares.sum())]
        crops = [
            training_set.photographed(pools[k][rng.integers(len(pools[k]))], rng) for k in kinds
        ]
        planes, truth = (
            torch.from_numpy(np.array(part, "f4")) for part in zip(*crops, strict=True)
        )
        loss = loss_of(network(planes), truth, kinds)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        losses.append(loss.item())
        if step % 1000 == 0 or step == args.steps:
            print(f"step {step}: {np.mean(losses[-1000:]):.4f}", flush=True)
            network.save(args.output)
    return 0


if __name__ == "__main__":
    sys.exit(main())

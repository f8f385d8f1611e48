"""Draw the tiles, train the ball network on them, and write its weights. It takes about 20 minutes on two cores.

pip install --group training && python -m training
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import cv2
import numpy as np
import torch

from training import tiles
from training.network import TILE_PX, BallNetwork, levels_of, losses

_WEIGHTS = Path(__file__).parents[1] / "src" / "cuelift" / "detection" / "network.onnx"
_BATCH, _WARM_UP_STEPS = 32, 50
_TILES_A_TASK = 1000


def drawn(seed: int, count: int) -> tuple[torch.Tensor, torch.Tensor]:
    shares = [range(first, min(first + _TILES_A_TASK, count)) for first in range(0, count, _TILES_A_TASK)]
    with ProcessPoolExecutor(mp_context=get_context("spawn"), initializer=partial(cv2.setNumThreads, 1)) as pool:
        pictures, facts = zip(*pool.map(partial(tiles.draw_tiles, seed), shares), strict=True)
    return torch.from_numpy(np.concatenate(pictures)), torch.from_numpy(np.concatenate(facts))


def batch_of(pictures: torch.Tensor, facts: torch.Tensor, *, mirrored: bool) -> tuple[torch.Tensor, torch.Tensor]:
    """Tiles at random, with their colours shifted a little so that none is learnt by heart."""
    chosen = torch.randint(len(pictures), (_BATCH,))
    bgr, truth = pictures[chosen], facts[chosen]
    if mirrored:
        bgr, truth[..., tiles.X] = bgr.flip(2), tiles.SIDE_PX - 1 - truth[..., tiles.X]
    gains = torch.exp(0.04 * torch.randn(_BATCH, 1, 1, 3) + 0.08 * torch.randn(_BATCH, 1, 1, 1))
    return levels_of((bgr * gains).clamp(max=255)), truth


def trained(pictures: torch.Tensor, facts: torch.Tensor, steps: int) -> BallNetwork:
    """By Muon (Jordan and others, 2024), which needed fewer steps than AdamW, with a rate that falls to nothing."""
    network = BallNetwork().to(memory_format=torch.channels_last)
    matrices, others = ([it for it in network.parameters() if (it.ndim == 2) == flat] for flat in (True, False))
    optimisers = [
        torch.optim.AdamW(others, 8e-3, weight_decay=0, fused=True),
        torch.optim.Muon(matrices, 0.012, weight_decay=0.02, momentum=0.9, ns_steps=4),
    ]

    def rate(step: int) -> float:
        return min((step + 1) / _WARM_UP_STEPS, 1.0, 1.25 * (1 - step / steps))

    schedules = [torch.optim.lr_scheduler.LambdaLR(it, rate) for it in optimisers]
    has_bfloat16 = torch.backends.mkldnn.is_available() and torch.ops.mkldnn._is_mkldnn_bf16_supported()
    for step in range(steps):
        levels, truth = batch_of(pictures, facts, mirrored=step % 2 == 1)
        with torch.autocast("cpu", torch.bfloat16, enabled=has_bfloat16):
            outputs = network(levels)
        each = losses(outputs.float(), truth)
        network.zero_grad()
        sum(each.values()).backward()
        for it in (*optimisers, *schedules):
            it.step()
        if step % 1000 == 0:
            print(f"step {step}:", ", ".join(f"{name} {loss.item():.2f}" for name, loss in each.items()), flush=True)
    return network.eval()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tiles", type=int, default=130_000)
    parser.add_argument("--steps", type=int, default=26_000)
    parser.add_argument("--output", type=Path, default=_WEIGHTS)
    args = parser.parse_args()
    torch.manual_seed(args.seed - 1)
    network = trained(*drawn(args.seed, args.tiles), args.steps)
    names = {"input_names": ["levels"], "output_names": ["cells"], "dynamic_axes": {"levels": {0: "tiles"}}}
    torch.onnx.export(network, (torch.zeros(1, TILE_PX, TILE_PX, 3),), args.output, dynamo=False, **names)
    print(f"The weights are in {args.output}.")


if __name__ == "__main__":
    main()

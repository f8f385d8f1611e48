"""The ball network and its loss.

It is fully convolutional, without padding, after CenterNet (Zhou, Wang and Krähenbühl, "Objects as Points", 2019). Each
cell of 2 x 2 pixels gives the chance that a ball's centre falls to it, and what that ball is like. A ball's one unit of
chance is shared among the four cells about its centre, so the sum of the cells that agree on a centre is a probability.
"""

import torch
from torch import Tensor, nn
from torch.nn import functional

from training import tiles

# What each cell gives. Offsets and their standard deviations are in pixels, and the radius is over 5 pixels.
LOGIT, OFFSET, LOG_RADIUS, LOG_SD, COLOUR_LOGITS, OUTPUTS = 0, slice(1, 3), 3, slice(4, 6), slice(6, 14), 14
CELL_PX, FIRST_CELL_PX, RADIUS_PX = 2, 14.5, 5.0
TILE_PX = 44  # what CueLift gives it; training tiles are larger, so that less of each is margin
_WIDTH = 48
_SHOWN_TO_COUNT, _SHOWN_TO_IGNORE = 0.24, 0.1  # between these shares, either answer is right


def levels_of(bgr: Tensor) -> Tensor:
    """From values of 0 to 255. Their logarithm makes a change of light a mere shift."""
    return torch.log(bgr + 24) - 4.5


class _Layer(nn.Module):
    """A convolution, batch normalisation and a rectifier. Its weights are a matrix, since Muon takes nothing else."""

    def __init__(self, inputs: int, outputs: int, size: int, stride: int = 1) -> None:
        super().__init__()
        self._shape, self._stride = (outputs, size, size, inputs), stride
        self.matrix = nn.Parameter(nn.init.orthogonal_(torch.empty(outputs, size * size * inputs)))
        self.norm = nn.BatchNorm2d(outputs)

    def forward(self, features: Tensor) -> Tensor:
        weights = self.matrix.view(self._shape).permute(0, 3, 1, 2)
        return self.norm(functional.conv2d(features, weights, stride=self._stride)).relu_()


class BallNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Sequential(_Layer(3, 16, 4, 2), _Layer(16, _WIDTH, 3, 2))
        self.blocks = nn.ModuleList(_Layer(_WIDTH, _WIDTH, 3) for _ in range(3))
        self.head = nn.Sequential(_Layer(_WIDTH, 96, 1), _Layer(96, 96, 1), nn.Conv2d(96, 4 * OUTPUTS, 1))
        with torch.no_grad():
            self.head[-1].weight *= 0.2
            self.head[-1].bias[:4] = -5

    def forward(self, levels: Tensor) -> Tensor:
        """From (n, height, width, 3) values of `levels_of`."""
        features = self.stem(levels.permute(0, 3, 1, 2))
        for block in self.blocks:
            features = block(features) + features[:, :, 1:-1, 1:-1]
        return functional.pixel_shuffle(self.head(features), 2)


def losses(outputs: Tensor, facts: Tensor) -> dict[str, Tensor]:
    """Negative log-likelihoods for each ball. Errors of place and size are taken as Laplace's, whose tails are long."""
    cells = FIRST_CELL_PX + CELL_PX * torch.arange(outputs.shape[-1])
    to_x, to_y = (facts[..., axis, None] - cells for axis in (tiles.X, tiles.Y))
    across, down = ((1 - to.abs() / CELL_PX).clamp(min=0) for to in (to_x, to_y))
    counts, is_seen = (facts[..., tiles.SHOWN, None] > least for least in (_SHOWN_TO_COUNT, _SHOWN_TO_IGNORE))
    target, unsure = ((down * flags).transpose(1, 2) @ across for flags in (counts, is_seen & ~counts))
    presence = functional.binary_cross_entropy_with_logits(outputs[:, LOGIT], target.clamp(max=1), reduction="none")

    # Cells a little further out learn the ball too, since some of its chance spills into them.
    near_x, near_y = ((1 - to.abs() / (1.4 * CELL_PX)).clamp(min=0) * counts for to in (to_x, to_y))
    tile, ball = (near_x.any(2) & near_y.any(2)).nonzero(as_tuple=True)
    weights = near_y[tile, ball, :, None] * near_x[tile, ball, None, :]
    owner, row, column = weights.nonzero(as_tuple=True)
    weights, tile, ball = weights[owner, row, column] / 2, tile[owner], ball[owner]
    said, truth = outputs[tile, :, row, column], facts[tile, ball]
    errors = (said[:, OFFSET] - torch.stack([to_x[tile, ball, column], to_y[tile, ball, row]], 1)).abs()
    log_sd = said[:, LOG_SD].clamp(min=-3)
    each = {
        "place": errors.sum(1),
        "doubt": 0.15 * (2**0.5 * errors.detach() * torch.exp(-log_sd) + log_sd).sum(1),
        "radius": 8 * (said[:, LOG_RADIUS] - torch.log(truth[:, tiles.RADIUS] / RADIUS_PX)).abs(),
        "colour": 0.6
        * functional.cross_entropy(
            said[:, COLOUR_LOGITS], truth[:, tiles.COLOUR].long(), reduction="none", ignore_index=-1
        ),
    }
    balls = target.sum().clamp(min=1)
    return {"presence": (presence * (unsure == 0)).sum() / balls} | {k: v @ weights / balls for k, v in each.items()}

"""A camera that was fitted to the whole table in one picture, and quick tests of whether it still serves."""

import numpy as np

from cuelift.calibration.calibrate import Calibration
from cuelift.calibration.following.outline import Outline
from cuelift.calibration.split_screen import Region
from cuelift.video.picture import Picture

# A view is registered again when the cloth's brightness has moved by this share: a dissolve ended, or the iris moved.
_RELIT = 0.07
_PROBES = np.stack(np.meshgrid(*[np.linspace(-0.8, 0.8, 7)] * 2), -1).reshape(-1, 2)  # shares of the table


class Registration:
    """`region` is the table's part of a split screen."""

    def __init__(self, picture: Picture, calibration: Calibration, region: Region | None = None) -> None:
        camera, evidence = calibration.camera, calibration.evidence
        assert camera is not None and evidence is not None
        self.camera, self.baulk_evidence, self.region = camera, calibration.baulk_evidence, region
        self.outline = Outline(camera, evidence, picture, calibration.cushion_width_mm)
        self._format = picture.y.shape, picture.display_scale
        probes_px = camera.ball_px(_PROBES * camera.table.reach_mm)
        x, y = np.clip(probes_px, 0, [picture.width - 1, picture.height - 1]).astype(np.intp).T
        self._probes = y * picture.y.shape[1] + x
        self._brightness = self._brightness_of(picture)

    def has_format_of(self, picture: Picture) -> bool:
        return (picture.y.shape, picture.display_scale) == self._format

    def holds(self, picture: Picture) -> bool:
        """Whether the table is in the same place."""
        return self.has_format_of(picture) and self.outline.holds(picture)

    def is_relit_in(self, picture: Picture) -> bool:
        return abs(self._brightness_of(picture) - self._brightness) > _RELIT * self._brightness

    def _brightness_of(self, picture: Picture) -> int:
        return int(sorted(picture.y.take(self._probes).tolist())[len(self._probes) // 2])

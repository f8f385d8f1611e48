"""How the balls look in each view of a video, and what their colours say of the way round that the table is."""

from cuelift.arrays import Floats
from cuelift.calibration.camera import Camera
from cuelift.detection import columns as col
from cuelift.game.colours import COLOURS
from cuelift.game.values import Pair
from cuelift.identity.palette import Palette, ends_are_swapped, from_other_end, is_mirrored, palette_of
from cuelift.identity.prototypes import Prototypes
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.shots.venues import Venue

_VOTES_OF_LAST_VIEW = 1.5  # more than the reds or one spotted colour give
_SAME_CAMERA_RADII = 3.0


def venue_of(observation: Observation) -> Venue:
    return Venue(observation.setup.camera, observation.setup.cloth_bgr, observation.setup.whole_table)


class Colouring:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._rack: tuple[Prototypes, Venue] | None = None  # the latest
        self.is_mirrored = False
        self._knows_sides = False
        self._whole: Camera | None = None  # the last that showed the whole table, with baulk where it was taken to be

    def palette(self, observation: Observation, candidates: Floats) -> Palette:
        """`candidates` are the observation's, on the true table. A rack's colours hold while its venue does."""
        prototypes, venue = self._settings.prototypes, venue_of(observation)
        if not prototypes and self._rack and self._rack[1].is_same_kind_of_rig(venue) and self._rack[1].may_be(venue):
            prototypes = self._rack[0]
        palette = palette_of(candidates, observation.setup.cloth_bgr, prototypes, self._settings.game)
        if palette.rack:
            self._rack = palette.rack, venue
        return palette

    def signs(self, observation: Observation) -> Pair:
        """Of x and y, from the observation's table to the true one."""
        setup, candidates = observation.setup, observation.candidates
        palette, from_above = self.palette(observation, candidates), setup.camera.looks_from_above()
        # A partial view was turned to match its neighbours when it was calibrated.
        is_swapped = False
        if setup.whole_table:
            as_before = self._votes_of_last_view(setup.camera)
            is_swapped = ends_are_swapped(candidates, palette, setup.baulk_evidence, from_above, as_before)
            self._whole = setup.camera.from_other_end() if is_swapped else setup.camera
        candidates = from_other_end(candidates) if is_swapped else candidates
        constants = self._settings.constants
        features = palette.features(candidates)
        slots = self._settings.decision(features.costs(constants) - constants.spot * features.spot).slots
        places = zip(slots.tolist(), candidates[:, col.X_MM : col.Y_MM + 1].tolist(), strict=True)
        balls = [(COLOURS[slot], mm) for slot, mm in places if slot >= 0]
        witnesses = 1 if setup.whole_table and not self._knows_sides else 2
        if (verdict := is_mirrored(balls, self._settings.game.table, witnesses=witnesses)) is not None:
            self.is_mirrored, self._knows_sides = verdict, True
        return -1.0 if is_swapped != self.is_mirrored else 1.0, -1.0 if is_swapped else 1.0

    def _votes_of_last_view(self, camera: Camera) -> float:
        """From above, with no paint and no spotted colours to go by, the ends would otherwise swap at random."""
        if self._whole is None or not camera.looks_from_above():
            return 0.0
        mouths_mm = camera.table.mouths_mm
        straight, turned = (self._whole.offset_radii(it, mouths_mm) for it in (camera, camera.from_other_end()))
        return _VOTES_OF_LAST_VIEW * ((straight < _SAME_CAMERA_RADII) - (turned < _SAME_CAMERA_RADII))

"""How the balls look in each view of a video, and what their colours say of the way round that the table is."""

from cuelift.arrays import Floats
from cuelift.detection import columns as col
from cuelift.game.colours import COLOURS
from cuelift.game.values import Pair
from cuelift.identity.palette import Palette, ends_are_swapped, from_other_end, is_mirrored, palette_of
from cuelift.identity.prototypes import Prototypes
from cuelift.pipeline.observations import Observation
from cuelift.pipeline.settings import Settings
from cuelift.shots.venues import Venue


def venue_of(observation: Observation) -> Venue:
    return Venue(observation.setup.camera, observation.setup.cloth_bgr, observation.setup.whole_table)


class Colouring:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._rack: tuple[Prototypes, Venue] | None = None  # the latest
        self.is_mirrored = False
        self._knows_sides = False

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
        is_swapped = setup.whole_table and ends_are_swapped(candidates, palette, setup.baulk_evidence, from_above)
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

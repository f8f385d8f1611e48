"""What one unbroken sight of the table gives, besides its motions: how the balls lay as it began and ended."""

from dataclasses import dataclass

from cuelift.records.shots import Ball
from cuelift.shots.motion import Motion
from cuelift.shots.venues import Venue
from cuelift.tracking.detections import Visibility


@dataclass(frozen=True, eq=False)
class TableState:
    t: float
    balls: tuple[Ball, ...]
    visibility: Visibility
    venue: Venue
    is_complete: bool  # the whole table has been seen, if not all at this moment


@dataclass(frozen=True, eq=False)
class Opening:
    table: TableState
    is_obscured: bool  # someone stayed over the table for as long as it was watched
    first_motion: Motion | None  # if one began meanwhile


@dataclass(frozen=True, eq=False)
class Closing:
    table: TableState


@dataclass(frozen=True, eq=False)
class BriefSight:
    """Too short to tell a still ball from a slow one, so it has neither opening nor closing."""

    table: TableState


Finding = Opening | Motion | Closing | BriefSight

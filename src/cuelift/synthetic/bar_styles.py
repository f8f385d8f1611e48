"""How imaginary broadcasters dress the score bar."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

Bgr = tuple[int, int, int]
Paint = tuple[Bgr, Bgr]  # ground and ink
WHITE, BLACK, GOLD = (248, 248, 248), (20, 20, 20), (60, 225, 245)

FONTS = ("DejaVuSans-Bold", "DejaVuSans", "STIXGeneralBol", "DejaVuSansMono-Bold", "DejaVuSans-BoldOblique", None)
_DARK = (BLACK, (40, 30, 28), (90, 35, 20), (40, 105, 20), (30, 25, 190), (110, 30, 70), (235, 105, 50), (90, 80, 10))
_LIGHT = (WHITE, GOLD, (225, 235, 240), (200, 200, 200), (240, 220, 120))
_MARKERS = ("arrow", "arrow", "arrow", "dot", "dot", "corner", "chevron", "underline", None)
_FRAMES_TEXTS = ("{} ({}) {}",) * 3 + ("{}  ({})  {}",) * 2 + ("{}  ( {} )  {}", "{}   {}   {}", "{}  Best of {}  {}")


@dataclass(frozen=True)
class Style:
    font: str | None  # a file, one of matplotlib's by name, or Pillow's own
    names: Paint
    points: Paint
    frames: Paint
    width: float = 0.5  # of the picture
    height: float = 0.04
    frames_text: str = "{} ({}) {}"
    marker: str | None = "arrow"  # of the player at the table
    top: float = 0.915
    marker_outside: bool = False  # beyond the name, not between it and the points
    names_at: str = "middle"  # of their panels, or at the "inner" or the "outer" end
    points_scale: float = 1.0  # of the lettering
    best_of_scale: float = 1.0
    flags: bool = False
    gloss: float = 0.0  # the share by which the panels darken from top to bottom
    opacity: float = 1.0  # of the panels
    gap: float = 0.0  # between panels, in heights of the bar
    slant: float = 0.0  # of the panels' ends
    caption: str | None = None  # on a second line
    caption_below: bool = False


BAR_STYLES = {
    "yellow": Style("DejaVuSans-Bold", (GOLD, BLACK), (WHITE, BLACK), ((235, 105, 50), WHITE)),
    "green": Style(None, ((40, 105, 20), WHITE), (WHITE, BLACK), ((25, 60, 10), WHITE), 0.58, 0.05),
    "night": Style("DejaVuSans", ((40, 30, 28), WHITE), ((40, 30, 190), WHITE), ((75, 65, 60), WHITE), 0.64, 0.046),
    "serif": Style(
        "STIXGeneralBol", ((225, 235, 240), BLACK), ((90, 35, 20), WHITE), (WHITE, BLACK), 0.6, 0.052, marker="dot"
    ),
    "mono": Style(
        "DejaVuSansMono-Bold",
        ((110, 30, 70), WHITE),
        (GOLD, BLACK),
        (BLACK, WHITE),
        0.7,
        0.048,
        "{}  ({})  {}",
        "underline",
    ),
}


def invent_style(random: Random, fonts: Sequence[str | None] = FONTS) -> Style:
    """A mixture of what snooker's broadcasters do."""

    def paint(dark_share: float) -> Paint:
        if random.random() < dark_share:
            return random.choice(_DARK), random.choice((WHITE, WHITE, WHITE, GOLD))
        return random.choice(_LIGHT), random.choice(_DARK[:3])

    height = random.uniform(0.036, 0.06)
    return Style(
        font=random.choice(fonts),
        names=paint(0.7),
        points=paint(0.3),
        frames=paint(0.8),
        width=min(height * random.uniform(12, 17), 0.92),
        height=height,
        frames_text=random.choice(_FRAMES_TEXTS),
        marker=random.choice(_MARKERS),
        top=random.uniform(0.84, 0.93) if random.random() < 0.9 else random.uniform(0.05, 0.08),
        marker_outside=random.random() < 0.4,
        names_at=random.choice(("middle", "inner", "outer")),
        points_scale=random.choice((1.0, 1.0, 1.1, 1.25)),
        best_of_scale=random.choice((1.0, 0.85, 0.75)),
        flags=random.random() < 0.3,
        gloss=random.choice((0.0, 0.0, 0.2, 0.4)),
        opacity=random.choice((1.0, 1.0, 1.0, 0.85)),
        gap=random.choice((0.0, 0.0, 0.08)),
        slant=random.choice((0.0, 0.0, 0.0, 0.25)),
        caption=random.choice((None, None, None, "BREAK 47", "Ahead 31   Remaining 59", "2019 WORLD OPEN - ROUND 2")),
        caption_below=random.random() < 0.5,
    )

"""How imaginary broadcasters dress the score bar."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

from cuelift.records.match import ScoreBar

Bgr = tuple[int, int, int]
Paint = tuple[Bgr, Bgr]  # ground and ink
WHITE, BLACK, GOLD = (248, 248, 248), (20, 20, 20), (60, 225, 245)

FONTS = ("DejaVuSans-Bold", "DejaVuSans", "STIXGeneralBol", "DejaVuSansMono-Bold", "DejaVuSans-BoldOblique", None)
_DARK = (BLACK, (40, 30, 28), (90, 35, 20), (40, 105, 20), (30, 25, 190), (110, 30, 70), (235, 105, 50), (90, 80, 10))
_LIGHT = (WHITE, GOLD, (225, 235, 240), (200, 200, 200), (240, 220, 120))
_MARKERS = ("arrow", "arrow", "arrow", "dot", "dot", "corner", "chevron", "underline", "underline", "highlight", None)
_FRAMES_TEXTS = ("{} ({}) {}",) * 3 + ("{}  ({})  {}",) * 2 + ("{}  ( {} )  {}", "{}   {}   {}", "{}  Best of {}  {}")

_TAGS = (("{}", "{}"),) * 6 + (("[1] {}", "{} [16]"), ("{} (4)", "{}"), ("{} (ENG)", "{} (CHN)"), ("WAL {}", "{} THA"))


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
    # What stands between the points: "text" is `frames_text`, "boxes" has the length of the match in a box of its
    # own, "word" has the frames over a word, and "clock" and "nothing" show no frames at all.
    middle: str = "text"
    stacked: bool = False  # a row for each player, in a corner
    figures: int = 1  # that the points are filled to with zeros
    tags: tuple[str, str] = ("{}", "{}")  # each name, with any seeding or country
    names_scale: float = 1.0

    def shows(self, bar: ScoreBar) -> ScoreBar:
        """As much of the bar as can be read in this style."""
        has_frames = self.middle not in ("clock", "nothing")
        has_length = self.middle == "boxes" or (self.middle == "text" and self.frames_text.count("{}") == 3)
        return replace(
            bar,
            frames=bar.frames if has_frames else None,
            best_of=bar.best_of if has_length else None,
            at_table=bar.at_table if self.marker else None,
        )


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
    style = Style(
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
        middle=random.choice(("text",) * 5 + ("boxes", "boxes", "word", "clock", "nothing")),
        figures=random.choice((1,) * 6 + (2, 3)),
        tags=random.choice(_TAGS),
    )
    if style.middle == "word":  # with room for very large points
        return replace(style, height=1.5 * height, top=min(style.top, 0.89), points_scale=1.6, names_scale=0.8)
    if random.random() < 0.15 and style.middle in ("text", "nothing"):
        top = random.choice((0.06, 0.82))
        return replace(style, stacked=True, width=0.6 * style.width, top=top, caption=None, points_scale=1.15)
    return style

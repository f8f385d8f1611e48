"""Results in words, for the tables that people read."""

from typing import TYPE_CHECKING

from cuelift.season.progress import clock

if TYPE_CHECKING:
    from cuelift.records.match import ScoreBar
    from cuelift.records.shots import Analysis, Shot


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def video_text(analysis: "Analysis") -> str:
    shots = analysis.shots
    pots = counted(sum(len(shot.pots) for shot in shots), "pot")
    parts = [f"{analysis.source}: {counted(len(shots), 'shot')}, {pots} in {clock(analysis.duration_s)}"]
    if not analysis.views:
        parts.append("no camera on the table was found")
    if unknown := sum(not shot.pots_known for shot in shots):
        parts.append(f"the pots of {counted(unknown, 'shot')} are not known")
    if analysis.score_explained is not None:
        changes = counted(analysis.score_changes, "score change")
        explained = round(analysis.score_explained * analysis.score_changes)
        parts.append(f"{explained} of {changes} explained ({100 * explained // max(analysis.score_changes, 1)}%)")
    if doubtful := sum(bool(shot.warnings) for shot in shots):
        parts.append(f"{counted(doubtful, 'shot')} to check (!)")
    return "; ".join(parts)


def pots_text(shot: "Shot") -> str:
    pots = [f"{pot.colour} ({pot.pocket or 'off camera'})" for pot in shot.pots]
    if not shot.pots_known:
        pots.append("perhaps more" if pots else "not known")
    return ", ".join(pots) or "none"


def stroke_text(shot: "Shot") -> str | None:
    from cuelift.records.stroke import cueing_of

    return ", ".join(cueing_of(shot.stroke).words if shot.stroke else ()) or None


def foul_text(shot: "Shot") -> str | None:
    if shot.foul is None:
        return None
    return shot.foul.kind if shot.foul.points is None else f"{shot.foul.kind} ({shot.foul.points})"


def score_bar_text(bar: "ScoreBar | None") -> str:
    """A field that could not be read is a question mark."""
    if bar is None:
        return "No score bar."
    names, points, frames = (pair or ("?", "?") for pair in (bar.players, bar.points, bar.frames))
    striker = "?" if bar.at_table is None else (bar.players or ("left", "right"))[bar.at_table]
    return (
        f"Score bar: {names[0]} {points[0]}-{points[1]} {names[1]}; frames {frames[0]}-{frames[1]}, "
        f"best of {bar.best_of or '?'}; at the table: {striker}"
    )

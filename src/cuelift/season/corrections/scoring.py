"""What follows from a correction: the shot's foul and points, the breaks, and its frame's score.

The person who watched the shot is believed. So one colour potted scores its value even if another was thought to be
on, and no other shot's ruling is changed.
"""

from collections.abc import Sequence
from itertools import groupby

from cuelift.game.snooker import SNOOKER
from cuelift.match.rules import LEAST_PENALTY
from cuelift.records.shots import Pot
from cuelift.season.schema import SIDES, Row

_VALUES = SNOOKER.inventory.points
_FOULS_OF_POTS = ("in-off", "wrong-ball-potted")


def ruled(shot: Row, pots: Sequence[Pot], foul: int | None, *, other_balls: bool) -> Row:
    """The shot's row with these pots, and this foul if one is given. `other_balls` is whether their colours changed."""
    if not other_balls and foul in (None, shot["foul_points"] if shot["foul"] else 0):
        return shot
    colours, on = [pot.colour for pot in pots], (shot["ball_on"] or "").split()
    has_free_ball = len(on) == 2  # the ball that is on, and the one that stands for it
    counted = [on[0] if has_free_ball and colour in on else colour for colour in colours]
    kind, penalty = shot["foul"], shot["foul_points"]
    if other_balls:
        if kind in _FOULS_OF_POTS or (kind == "no-hit" and set(colours) - {"white"}):
            kind = penalty = None
        if "white" in colours or len(set(counted)) > 1:
            kind = "in-off" if "white" in colours else kind or "wrong-ball-potted"
            involved = [*colours, shot["first_hit"] or "white", *(on if len(on) == 1 else ())]
            penalty = max(LEAST_PENALTY, penalty or 0, *(_VALUES[colour] for colour in involved))
    if foul is not None:
        kind, penalty = (kind or shot["foul"] or "unseen", foul) if foul else (None, None)
    scoring = counted if set(counted) == {"red"} else set(counted)
    return {
        **shot,
        "foul": kind,
        "foul_points": penalty,
        "in_off": "white" in colours,
        "points_potted": 0 if kind else sum(_VALUES[colour] for colour in scoring),
    }


def number_breaks(shots: Sequence[Row]) -> list[Row]:
    """Set `break_index` in each row, which holds the measured one, and give the rows of `breaks`.

    A row also says whether the shot before it was removed (`rejoined`), and whether a re-rack made it `void`.
    """
    breaks: list[Row] = []
    continues = [False, *map(_continues, shots, shots[1:])]
    for shot, is_joined in zip(shots, continues, strict=False):
        if scores := _is_in_a_break(shot):
            if not (is_joined and _may_be_one(breaks[-1]["player"], shot["player"])):
                first = {name: shot[name] for name in ("video_id", "frame_of_play")}
                breaks.append(
                    {**first, "break_index": len(breaks), "player": None, "first_shot": shot["shot"], "points": 0}
                )
            run = breaks[-1]
            run["player"], run["last_shot"] = run["player"] or shot["player"], shot["shot"]
            run["points"] += shot["points_potted"]
        shot["break_index"] = len(breaks) - 1 if scores else None
    return breaks


def _is_in_a_break(shot: Row) -> bool:
    return bool(shot["points_potted"]) and not shot["void"]


def _may_be_one(player: str | None, other: str | None) -> bool:
    return None in (player, other) or player == other


def _continues(last: Row, shot: Row) -> bool:
    """Whether a break can run on from one shot to the next. It cannot where highlights leave shots out."""
    if not _is_in_a_break(last) or last["frame_of_play"] != shot["frame_of_play"]:
        return False
    if last["break_index"] is not None and last["break_index"] == shot["break_index"]:
        return True
    if not (last["corrected"] or shot["corrected"] or shot["rejoined"]):
        return False
    before, after = _bar_points(last), _bar_points(shot)
    return before is None or after is None or sum(after) - sum(before) in (0, last["points_potted"])


def _bar_points(shot: Row) -> list[int] | None:
    points = [shot[f"bar_points_{side}"] for side in SIDES]
    return None if None in points else points


def frames_of_play(measured: Sequence[Row], shots: Sequence[Row], rescored_s: dict[int, float]) -> list[Row]:
    """The frames that still have a shot. `rescored_s` has the start of each one's last shot whose score was changed."""
    frames = {frame["frame_of_play"]: frame for frame in measured}
    rows = []
    for number, members in groupby(shots, key=lambda shot: shot["frame_of_play"]):
        if number in frames:
            own = list(members)
            frame = {**frames[number], "first_shot": own[0]["shot"], "last_shot": own[-1]["shot"]}
            rows.append(_rescored(frame, own, rescored_s[number]) if number in rescored_s else frame)
    return rows


def _rescored(frame: Row, shots: Sequence[Row], changed_s: float) -> Row:
    """The last score that the bar showed, and the shots since. A change before that does not move it."""
    last_read = next((place for place in reversed(range(len(shots))) if _bar_points(shots[place])), None)
    if last_read is not None and shots[last_read]["start_s"] > changed_s:
        return frame
    players = [frame[f"players_{side}"] for side in SIDES]
    points = None if last_read is None else _bar_points(shots[last_read])
    for shot in shots[last_read:]:
        given = shot["foul_points"] if shot["foul"] else shot["points_potted"]
        if given == 0:
            continue
        if points is None or given is None or shot["player"] is None or shot["player"] not in players:
            points = None
            break
        points[players.index(shot["player"]) ^ bool(shot["foul"])] += given
    leader = players[points[1] > points[0]] if points and points[0] != points[1] else None
    winner = frame["winner"] if points is None or leader == frame["winner"] else None
    return {**frame, "points_left": points and points[0], "points_right": points and points[1], "winner": winner}

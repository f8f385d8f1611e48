"""`cuelift analyse`: videos to shots, tracks and pots."""

import logging
from typing import TYPE_CHECKING, Any

import click

from cuelift.baselines.methods import METHODS
from cuelift.cli.output import (
    finish,
    json_option,
    print_failure,
    print_json,
    print_note,
    print_table,
    print_warning,
    printable,
)
from cuelift.errors import InputError
from cuelift.season.analyse import start_run
from cuelift.season.progress import Progress, clock

if TYPE_CHECKING:
    from cuelift.records.shots import Analysis, Shot

_SHOT_COLUMNS = ("shot", "start s", "end s", "seen", "cue ball mm/s", "travel mm", "first hit", "pots")


@click.command()
@click.argument("videos", nargs=-1, required=True, metavar="VIDEO_OR_FOLDER...")
@json_option
@click.option("-o", "--output", metavar="DIR", help="Keep the results in this store, and carry on from what it holds.")
@click.option("--workers", type=click.IntRange(min=1), metavar="N", help="Processes to use.  [default: one a core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, which must see the same files.")
@click.option("--every-frame", is_flag=True, help="Also decode the stretches in which nothing seems to happen.")
@click.option(
    "--cameras",
    type=click.Choice(["all", "whole"]),
    default="all",
    show_default=True,
    help="Measure on every camera that shows the table, or only on those that show all of it.",
)
@click.option("--score-bar/--no-score-bar", default=True, show_default=True, help="Read names and scores.")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="assignment",
    show_default=True,
    help="How the cue ball is identified.",
)
@click.option("--prototypes", metavar="FILE", help="Ball colours to use in place of the built-in ones.")
def command(videos: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Find the shots, tracks and pots in videos. Folders are searched with their subfolders."""
    if options["workers"] and options["scheduler"]:
        raise click.UsageError("--workers is for this machine; a cluster has its own.")
    if options["method"] == "classical" and options["prototypes"]:
        raise click.UsageError("--method classical has fixed colours, so it takes no --prototypes.")
    if options["scheduler"]:
        logging.disable(logging.ERROR)  # Dask logs a traceback for each fault that is reported here in one line
    store = options["output"]
    failures: list[InputError] = []
    analysed = skipped = 0
    run = None
    try:
        with start_run(videos, progress=True, **options) as run:
            for outcome in run.outcomes:
                if isinstance(outcome, InputError):
                    failures.append(outcome)
                    print_failure(outcome, as_json=as_json)
                    continue
                skipped += outcome.skipped
                analysed += not outcome.skipped
                in_full = store is None or run.inputs == 1
                if as_json or in_full or not outcome.skipped:
                    _print_analysis(outcome.analysis(), as_json=as_json, in_full=in_full)
    except (KeyboardInterrupt, OSError):
        if run and store is not None:
            print_note(f"The work so far is kept in {store}; the same command carries on from there.")
        raise
    if analysed or skipped or run.inputs > 1:
        _print_summary(analysed, skipped, failures, run.progress, store)
    finish(len(failures))


def _print_analysis(analysis: "Analysis", *, as_json: bool, in_full: bool) -> None:
    for warning in analysis.warnings:
        print_warning(analysis.source, warning)
    if as_json:
        print_json(analysis.to_dict())
        return
    shots, pots = _count(len(analysis.shots), "shot"), _count(sum(len(shot.pots) for shot in analysis.shots), "pot")
    title = f"{analysis.source}: {shots}, {pots} in {clock(analysis.duration_s)}"
    if not analysis.views:
        title += "; no camera shows the whole table"
    if in_full and analysis.shots:
        print_table(title, _SHOT_COLUMNS, [_shot_row(number, shot) for number, shot in enumerate(analysis.shots)])
    else:
        click.echo(printable(title))


def _shot_row(number: int, shot: "Shot") -> tuple[object, ...]:
    pots = ", ".join(f"{pot.colour} ({pot.pocket or 'off camera'})" for pot in shot.pots)
    cue = [None if value is None else round(value) for value in (shot.cue_speed_mm_s, shot.cue_distance_mm)]
    return number, f"{shot.start_s:.1f}", f"{shot.end_s:.1f}", shot.seen, *cue, shot.first_hit, pots or None


def _print_summary(
    analysed: int, skipped: int, failures: list[InputError], progress: Progress, store: str | None
) -> None:
    parts = [f"{_count(analysed, 'video')} analysed"]
    if progress.video_s:
        speed = progress.video_s / progress.elapsed_s
        parts[0] += f" ({clock(progress.video_s)} in {progress.elapsed_s:.1f} s, {speed:.1f}x real time)"
    parts += [f"{skipped} already in the store"] * bool(skipped) + [f"{len(failures)} failed"] * bool(failures)
    print_note(", ".join(parts) + (f"; results are in {store}" if store is not None else ""))
    for failure in failures:
        print_note(f"  failed: {failure}")


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"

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
from cuelift.cli.tables import table_options
from cuelift.cli.times import TIME
from cuelift.cli.words import counted, foul_text, pots_text, stroke_text, video_text
from cuelift.errors import InputError
from cuelift.season.analyse import start_run
from cuelift.season.progress import Progress, clock

if TYPE_CHECKING:
    from cuelift.records.shots import Analysis, Shot


@click.command()
@click.argument("videos", nargs=-1, required=True, metavar="VIDEO_OR_FOLDER...")
@json_option
@click.option("-o", "--output", metavar="DIR", help="Keep the results in this store, and carry on from what it holds.")
@click.option("--explain", is_flag=True, help="Also say why each stretch, view, shot, pot and replay was so decided.")
@click.option("--again", is_flag=True, help="Analyse videos that the store already holds. Their corrections stay.")
@click.option("--from", "from_s", type=TIME, help="Only the shots that are struck from this time on, such as 10:00.")
@click.option("--to", "to_s", type=TIME, help="Only those that are struck before this time.")
@click.option("--join", is_flag=True, help="The files are the parts of one recording, in order. They give one result.")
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
@table_options
def command(videos: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Find the shots, tracks and pots in videos. Folders are searched with their subfolders."""
    if options["workers"] and options["scheduler"]:
        raise click.UsageError("--workers is for this machine; a cluster has its own.")
    if options["method"] == "classical" and options["prototypes"]:
        raise click.UsageError("--method classical has fixed colours, so it takes no --prototypes.")
    if options["to_s"] is not None and options["to_s"] <= (options["from_s"] or 0):
        raise click.UsageError("--to must be later than --from, or than the start.")
    if options["method"] == "classical" and options["explain"]:
        raise click.UsageError("--method classical keeps no trace, so it takes no --explain.")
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
    if in_full and analysis.shots:
        _print_shots(analysis)
    else:
        click.echo(printable(video_text(analysis)))
    if analysis.trace:
        rows = ((f"{it.t:.1f}", it.stage, it.decision, it.reason) for it in analysis.trace)
        print_table("Why", ("s", "stage", "decision", "reason"), rows)


def _print_shots(analysis: "Analysis") -> None:
    """A column of the match that is empty throughout is left out, to keep the table narrow."""
    rows = [_shot_cells(number, shot) for number, shot in enumerate(analysis.shots)]
    columns = [name for name in rows[0] if name not in ("player", "foul") or any(row[name] for row in rows)]
    cells = [[row[name] for name in columns] for row in rows]
    print_table(video_text(analysis), columns, cells, spare=("end s", "travel mm", "sure", "first hit", "mm/s"))


def _shot_cells(number: int, shot: "Shot") -> dict[str, object]:
    return {
        "shot": f"! {number}" if shot.warnings else number,
        "start s": f"{shot.start_s:.1f}",
        "end s": f"{shot.end_s:.1f}",
        "player": shot.player,
        "seen": shot.seen,
        "mm/s": None if shot.cue_speed_mm_s is None else round(shot.cue_speed_mm_s),
        "stroke": stroke_text(shot),
        "travel mm": None if shot.cue_distance_mm is None else round(shot.cue_distance_mm),
        "first hit": shot.first_hit,
        "pots": pots_text(shot),
        "foul": foul_text(shot),
        "sure": None if shot.confidence is None else f"{shot.confidence:.0%}",
    }


def _print_summary(
    analysed: int, skipped: int, failures: list[InputError], progress: Progress, store: str | None
) -> None:
    parts = [f"{counted(analysed, 'video')} analysed"]
    if progress.video_s:
        speed = progress.video_s / progress.elapsed_s
        parts[0] += f" ({clock(progress.video_s)} in {progress.elapsed_s:.1f} s, {speed:.1f}x real time)"
    parts += [f"{skipped} already in the store"] * bool(skipped) + [f"{len(failures)} failed"] * bool(failures)
    print_note(", ".join(parts) + (f"; results are in {store}" if store is not None else ""))
    for failure in failures:
        print_note(f"  failed: {failure}")

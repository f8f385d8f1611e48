"""`cuelift evaluate`: the three methods, measured on the user's own footage."""

import json
import sys
from pathlib import Path
from typing import Any

import click

from cuelift.cli.output import finish, print_failure, print_json, print_note, print_table, print_warning, printable
from cuelift.errors import InputError

_COUNT = click.IntRange(0, 10_000)


@click.command()
@click.argument("videos", nargs=-1, metavar="[VIDEO_OR_FOLDER]...")
@click.option("--marks", "marks_file", metavar="CSV", help="Cue-ball marks: source, frame, x, y and perhaps venue.")
@click.option("--training", multiple=True, metavar="VENUE", help="A venue to choose the admission threshold on.")
@click.option("--held-out", multiple=True, metavar="VENUE", help="A venue to report apart. Repeat either for more.")
@click.option("--json", "as_json", is_flag=True, help="Print the whole evaluation as one line of JSON.")
@click.option("-o", "--output", metavar="DIR", help="Write evaluation.json and the plots here.")
@click.option("--steps", type=_COUNT, default=26, show_default=True, metavar="N", help="Values of each constant alone.")
@click.option("--samples", type=_COUNT, default=72, show_default=True, metavar="N", help="Samples of all together.")
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True, metavar="N", help="For the samples.")
@click.option("--workers", type=click.IntRange(min=1), metavar="N", help="Processes to use.  [default: one a core]")
def command(
    videos: tuple[str, ...],
    marks_file: str | None,
    training: tuple[str, ...],
    held_out: tuple[str, ...],
    as_json: bool,
    output: str | None,
    steps: int,
    samples: int,
    seed: int,
    workers: int | None,
) -> None:
    """Measure the assignment against the appearance test and the classical pipeline.

    Videos need no labels: each shot's resting place is scored against a withheld frame. Marks score cue-ball identity.
    """
    if not videos and marks_file is None:
        raise click.UsageError("Give videos, --marks, or both.")
    if (training or held_out) and marks_file is None:
        raise click.UsageError("Venues come from the venue column of --marks.")
    from cuelift.evaluation.marks import read_marks
    from cuelift.evaluation.split import split_venues

    try:
        marks = None if marks_file is None else read_marks(marks_file)
        split = split_venues(marks, training, held_out) if marks else None
    except InputError as error:
        print_failure(error, as_json=as_json)
        return finish(1)
    if output is not None:
        Path(output).mkdir(parents=True, exist_ok=True)  # fails now, rather than after the work

    from cuelift.evaluation.run import evaluate
    from cuelift.evaluation.summary import summarise
    from cuelift.evaluation.variations import configurations

    findings = evaluate(videos, marks, split, configurations(steps, samples, seed), workers, _show_progress)
    record = summarise(findings)
    if as_json:
        print_json(record)
    else:
        _print_tables(record)
    for source, warning in findings.warnings:
        print_warning(source, warning)
    for failure in findings.failures:
        print_failure(failure)
    if output is not None:
        _save(record, Path(output))
    return finish(len(findings.failures))


def _show_progress(what: str, done: int, total: int) -> None:
    if sys.stderr.isatty():
        print(f"\r{done} of {total} {what}", end="\n" * (done == total), file=sys.stderr, flush=True)


def _print_tables(record: dict[str, Any]) -> None:
    from cuelift.evaluation.tables import SIDES, tables

    for side, venues in (record["split"] or {}).items():
        click.echo(printable(f"{SIDES[side].capitalize()}: {', '.join(venues) or 'none'}"))
    for table in tables(record):
        click.echo()
        print_table(table.title, table.columns, table.rows)
    if record["identity"] or record["recovery"]:
        click.echo('\nThe paper is "{title}", by {authors}: {note}.'.format(**record["paper"]))


def _save(record: dict[str, Any], folder: Path) -> None:
    from cuelift.evaluation.plots import save_plots
    from cuelift.season.atomic import replacing

    with replacing(folder / "evaluation.json") as file:
        file.write(json.dumps(record, indent=1, allow_nan=False).encode() + b"\n")
    names = ["evaluation.json", *(path.name for path in save_plots(record, folder))]
    print_note(f"wrote {', '.join(names)} in {folder}")

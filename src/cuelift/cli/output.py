"""What every verb prints: results on standard output, and all else on standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import click

from cuelift.errors import InputError

EXIT_FAILED = 1
EXIT_INTERRUPTED = 130
_GUTTER = 2  # between two columns

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON line for each input.")


def printable(text: object) -> str:
    """One line that cannot steer a terminal: control characters and undecodable bytes are spelled out."""
    shown = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(text))
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)


def print_json(record: Mapping[str, object]) -> None:
    click.echo(json.dumps(record, separators=(",", ":"), allow_nan=False))


def print_note(text: object) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def print_warning(source: str, warning: str) -> None:
    print_note(f"warning: {source}: {warning}")


def print_failure(error: InputError, *, as_json: bool = False) -> None:
    """Report an input that could not be used. The verb goes on, and ends with `finish`."""
    print_note(f"error: {error}")
    if as_json:
        print_json({"source": error.source, "error": error.cause})


def print_table(
    title: str | None, columns: Sequence[str], rows: Iterable[Sequence[object]], spare: Sequence[str] = ()
) -> None:
    """Cells are plain text, never markup. None is shown as a dash, and columns of numbers align right.

    The `spare` columns are left out, in their order, for as long as the table is wider than the terminal.
    """
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [["-" if cell is None else printable(cell) for cell in row] for row in rows]
    console = Console(width=None if sys.stdout.isatty() else 200)
    widths = {place: max(map(len, texts)) + _GUTTER for place, texts in enumerate(zip(columns, *cells, strict=True))}
    for column in spare:
        if sum(widths.values()) > console.width:
            del widths[columns.index(column)]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
    for place in widths:
        numeric = all(not row[place].strip("0123456789+-.,:%! ") for row in cells)
        table.add_column(Text(columns[place]), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*(Text(row[place]) for place in widths))
    if title is not None:
        console.print(Text(printable(title), style="bold"), soft_wrap=True)
    console.print(table)


def finish(failures: int) -> None:
    """End with status 1 if any input failed."""
    if failures:
        raise click.exceptions.Exit(EXIT_FAILED)


@contextmanager
def one_line_errors() -> Iterator[None]:
    """End a verb that meets a bad file, a full disk or Ctrl-C with one line and no traceback."""
    try:
        yield
    except BrokenPipeError:  # Click ends quietly when the reader has gone
        raise
    except InputError as error:
        print_failure(error)
        raise click.exceptions.Exit(EXIT_FAILED) from None
    except OSError as error:
        print_note(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        raise click.exceptions.Exit(EXIT_FAILED) from None
    except KeyboardInterrupt:
        print_note("interrupted")
        raise click.exceptions.Exit(EXIT_INTERRUPTED) from None

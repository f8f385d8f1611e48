"""Numbers as a spreadsheet writes them in any locale."""

import math
import re
import unicodedata
from collections.abc import Iterable

_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+|\d+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_STYLES = {(decimal, thousands): _pattern(decimal, thousands) for decimal, thousands in (".,", ",.")}


def readings(cell: str, *, whole: bool, limit: float) -> dict[str, float]:
    """The value that the cell has with each decimal mark under which it is a number of the kind that is wanted."""
    text = _SPACED_THOUSANDS.sub("", unicodedata.normalize("NFKC", cell).removeprefix("'").replace("\u2212", "-"))
    values = {
        decimal: float(text.replace(thousands, "").replace(decimal, "."))
        for (decimal, thousands), pattern in _STYLES.items()
        if pattern.fullmatch(text)
    }
    return {
        decimal: value
        for decimal, value in values.items()
        if math.isfinite(value) and -1 < value < limit and (not whole or value.is_integer())
    }


def decimal_mark(cells: Iterable[dict[str, float]]) -> str | None:
    """The mark that the file's unambiguous numbers agree on, which settles those like 1.234."""
    marks = {next(iter(cell)) for cell in cells if len(cell) == 1}
    return marks.pop() if len(marks) == 1 else None

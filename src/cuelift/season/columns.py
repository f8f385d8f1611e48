"""One video's Arrow tables as NumPy arrays, for work on whole seasons that records would make too slow."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cuelift.arrays import Flags, Floats, Ints
from cuelift.game.snooker import SNOOKER, table_of
from cuelift.game.values import Table
from cuelift.season.schema import Row


def snooker_table(video: Row) -> Table:
    """Of a row of `videos`. One that failed has no size."""
    sizes_mm = video["table_length_mm"], video["table_width_mm"], video["ball_mm"]
    return SNOOKER.table if None in sizes_mm else table_of(*sizes_mm)


def numbers(rows: pa.Table, column: str) -> Floats:
    """NaN stands for null."""
    return np.asarray(rows[column].cast(pa.float64()).to_numpy())


def integers(rows: pa.Table, column: str) -> Ints:
    """Of a column that has no nulls."""
    return np.asarray(rows[column].to_numpy(), np.int64)


def flags(rows: pa.Table, column: str) -> Flags:
    """Null is false."""
    return np.asarray(numbers(rows, column) == 1)


def codes(rows: pa.Table, column: str, names: Sequence[str]) -> Ints:
    """Each value's place among the names, or -1."""
    return np.asarray(pc.index_in(rows[column], pa.array(names, pa.string())).fill_null(-1).to_numpy(), np.int64)


def places_mm(rows: pa.Table) -> Floats:
    return np.column_stack([numbers(rows, "x_mm"), numbers(rows, "y_mm")])


def pots_known(shots: pa.Table) -> Flags:
    """Format 1 did not say, so there only a shot that was seen whole is sure."""
    return np.asarray(pc.coalesce(shots["pots_known"], pc.equal(shots["seen"], "whole")).to_numpy(), bool)


def rows_by_shot(rows: pa.Table, shots: int, *columns: str) -> list[list[tuple]]:  # type: ignore[type-arg]
    """For each shot, the values of these columns in each of its rows."""
    values = list(zip(*(rows[column].to_numpy().tolist() for column in columns), strict=True))
    edges = np.searchsorted(integers(rows, "shot"), np.arange(shots + 1)).tolist()
    return [values[edges[shot] : edges[shot + 1]] for shot in range(shots)]


def track_edges(points: pa.Table) -> Ints:
    """The first row of each track, and then the number of rows."""
    changes = np.diff(integers(points, "shot"), prepend=-1) | np.diff(integers(points, "track"), prepend=-1)
    return np.append(np.flatnonzero(changes), len(points))


def with_columns(rows: pa.Table, **columns: object) -> pa.Table:
    """The table with these values in place of those that the columns had."""
    for name, values in columns.items():
        place = rows.schema.get_field_index(name)
        rows = rows.set_column(place, rows.field(place), pa.array(values, rows.field(place).type))
    return rows

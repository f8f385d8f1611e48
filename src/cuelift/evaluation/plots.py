"""An evaluation's record as pictures."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from cuelift.evaluation.statistics import Record
from cuelift.evaluation.tables import SIDES
from cuelift.identity.costs import Constants
from cuelift.season.atomic import replacing

# Colours that the colour-blind can tell apart, and dashes, since methods often tie.
_STYLES = {
    "assignment": ("#0072b2", "-"),
    "appearance": ("#e69f00", "--"),
    "classical": ("#009e73", "-."),
    "pre_shot": ("#777777", ":"),
}
_NAMES = ("identity", "success", "admission", "sensitivity")


def save_plots(record: Record, folder: Path) -> list[Path]:
    """Write each plot that the record has figures for, and remove an earlier run's that it has none for."""
    figures = dict(_figures(record))
    paths = {name: folder / f"evaluation-{name}.png" for name in _NAMES}
    for name, path in paths.items():
        if name in figures:
            with replacing(path) as file:
                figures[name].savefig(file, format="png", dpi=110)
        else:
            path.unlink(missing_ok=True)
    return [paths[name] for name in figures]


def _figures(record: Record) -> Iterator[tuple[str, Figure]]:
    recovery = record["recovery"].get("all")
    recovery = recovery if recovery and recovery["accepted"] else None
    if record["identity"]:
        yield "identity", _identity(record["identity"])
    if recovery and recovery["forced"]["shots"]:
        yield "success", _success(recovery["forced"])
    if record["identity"] or recovery:
        yield "admission", _admission(record["identity"].get("all"), recovery, record["admission"]["threshold"])
        if record["sensitivity"]:
            yield "sensitivity", _sensitivity(record["sensitivity"])


def _panels(title: str, count: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure((6.4 if count == 1 else 2.1 * count, 3.8 if count == 1 else 3.0), layout="constrained")
    figure.suptitle(title)
    panels = list(figure.subplots(1, count, sharey=True, squeeze=False)[0])
    for axes in panels:
        axes.set_ylim(0, 1.03)
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", alpha=0.3)
    return figure, panels


def _legend(figure: Figure, axes: Axes, columns: int = 4) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns, frameon=False)


def _identity(identity: Record) -> Figure:
    figure, (axes,) = _panels("Cue-ball identity, with 95% intervals")
    for place, method in enumerate(identity["all"]["methods"]):
        shares = [figures["methods"][method]["accuracy"] for figures in identity.values()]
        heights = np.array([each["share"] for each in shares])
        reach = np.abs(np.transpose([each["ci"] for each in shares]) - heights)
        axes.bar(
            np.arange(len(shares)) + (place - 1) / 4, heights, 0.23, yerr=reach, color=_STYLES[method][0], label=method
        )
    axes.set_xticks(range(len(identity)), [f"{SIDES[side]}\n{it['marks']} marks" for side, it in identity.items()])
    _legend(figure, axes)
    return figure


def _success(forced: Record) -> Figure:
    figure, (axes,) = _panels(f"Forced answer, {forced['shots']} shots")
    for method, own in forced["methods"].items():
        colour, dashes = _STYLES[method]
        axes.plot(forced["curve_mm"], own["curve"], color=colour, ls=dashes, label=method.replace("_s", "-s"))
    axes.set(xlabel="error in the resting place, mm", ylabel="shots within it", xlim=(0, forced["curve_mm"][-1]))
    _legend(figure, axes)
    return figure


def _admission(identity: Record | None, recovery: Record | None, chosen: float) -> Figure:
    figure, (axes,) = _panels("The appearance test's admission threshold")
    series = [(identity, "accuracy", "identity", "o"), (recovery, "coverage", "coverage", "s")]
    thresholds = [step["threshold"] for step in (identity or recovery or {})["sweep"]]
    for figures, key, name, marker in series:
        if figures:
            shares = [step[key]["share"] for step in figures["sweep"]]
            (line,) = axes.plot(shares, marker=marker, ms=4, label=f"{name}, appearance")
            ours = figures["methods"]["assignment"][key]["share"]
            axes.axhline(ours, color=line.get_color(), ls=":", label=f"{name}, assignment")
    axes.set_xticks(range(len(thresholds)), ["none" if value is None else f"{value:g}" for value in thresholds])
    axes.set_xlabel(f"highest white cost admitted; {chosen:g} is in use")
    _legend(figure, axes, 2)
    return figure


def _sensitivity(sensitivity: Sequence[Record]) -> Figure:
    usual, names = Constants().weights(), list(dict.fromkeys(each["varied"] for each in sensitivity))
    figure, panels = _panels("Sensitivity to the constants", len(names))
    for axes, name in zip(panels, names, strict=True):
        group = [each for each in sensitivity if each["varied"] == name]
        for label, shares in (
            ("identity", [each["accuracy"].get("all") for each in group]),
            ("coverage", [each["recovery"].get("all", {}).get("coverage") for each in group]),
        ):
            if None in shares:
                continue
            if name == "all":
                axes.plot(sorted(shares), ".", ms=3, label=label)
            else:
                axes.plot([each["constants"][name] / usual[name] for each in group], shares, label=label)
        axes.autoscale(axis="y")
        if name != "all":
            axes.set_xscale("symlog", linthresh=1 / 32, linscale=0.5)
            axes.set_xticks([0, 1 / 8, 1, 8, 32], ["0", "1/8", "1", "8", "32"])
        axes.set_xlabel("all, worst first" if name == "all" else f"{name}, times {usual[name]:g}")
    _legend(figure, panels[0])
    return figure

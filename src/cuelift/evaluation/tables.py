"""An evaluation's record as tables of text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cuelift.evaluation.statistics import Record

SIDES = {"all": "all venues", "training": "training venues", "held_out": "held-out venues"}
_PAPER = "paper (other footage)"
_NONE = "-"


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]


def percent(value: float | None) -> str:
    return _NONE if value is None else f"{100 * value:.1f}%"


def millimetres(value: float | None) -> str:
    return _NONE if value is None else f"{value:.1f}"


def _interval(ends: Sequence[float] | None, scale: float) -> str:
    return "" if ends is None else f" ({scale * ends[0]:.1f} to {scale * ends[1]:.1f})"


def share_text(share: Record) -> str:
    return percent(share["share"]) + _interval(share["ci"], 100)


def median_text(median: Record) -> str:
    return millimetres(median["median"]) + _interval(median["ci"], 1)


def discordance_text(paired: Record) -> str:
    return f"{paired['only_assignment']} to {paired['only_baseline']}, p = {paired['p']:.2g}"


def tables(record: Record) -> Iterator[Table]:
    def on(side: str) -> str:
        return f", {SIDES[side]}" if record["split"] else ""

    for side, figures in record["identity"].items():
        yield _identity(figures, record["paper"]["identity"].get(side, {}), on(side))
    if record["identity"]:
        yield _ablations(record["identity"])
    for side, figures in record["recovery"].items():
        yield recovery_table(figures, record["paper"], on(side))
        if figures["accepted"]:
            yield paired_table(figures, on(side))
        if figures["forced"]["shots"]:
            yield forced_table(figures["forced"], record["paper"], on(side))
    if record["identity"] or record["recovery"]:
        yield sweep_table(record["identity"].get("all"), record["recovery"].get("all"), record["admission"])
        if record["sensitivity"]:
            yield sensitivity_table(record["sensitivity"], "all")
            if "held_out" in record["identity"]:
                yield sensitivity_table(record["sensitivity"], "held_out", on("held_out"))


def _identity(figures: Record, paper: Record, on: str) -> Table:
    rows = []
    for method, own in figures["methods"].items():
        paired = figures["paired"].get(method)
        lead = paired and f"{100 * paired['difference']:+.1f}{_interval(paired['ci'], 100)}"
        accuracy = own["accuracy"]["count"], share_text(own["accuracy"]), own["refusals"]
        rows.append([method, *accuracy, lead, paired and discordance_text(paired), percent(paper.get(method))])
    title = f"Cue-ball identity{on}: {figures['marks']} marks; in the pool: {share_text(figures['in_pool'])}"
    columns = ("method", "right", "accuracy (95%)", "refused", "assignment's lead", "discordant (McNemar)", _PAPER)
    return Table(title, columns, rows)


def _ablations(identity: Record) -> Table:
    names = identity["all"]["without"]
    rows = [[name, *(share_text(figures["without"][name]) for figures in identity.values())] for name in names]
    return Table(
        "The assignment's accuracy with a part removed", ("removed", *(SIDES[side] for side in identity)), rows
    )


def recovery_table(figures: Record, paper: Record, on: str = "") -> Table:
    title = (
        f"Resting place{on}: {figures['shots']} shots, {figures['ending_still']} end on a still table, "
        f"{figures['scorable']} scorable, {figures['accepted']} pass the screen"
    )
    rows = [
        [
            method,
            percent(own["scorable_coverage"]["share"]),
            *_outcome(own),
            f"{percent(theirs['coverage'])}, {theirs['median_mm']} mm, {percent(theirs['within_200mm'])}",
        ]
        for method, own in figures["methods"].items()
        if (theirs := paper["recovery"][method])
    ]
    return Table(title, ("method", "of scorable", "coverage", "median error mm", "within 200 mm", _PAPER), rows)


def _outcome(figures: Record) -> tuple[str, str, str]:
    return share_text(figures["coverage"]), median_text(figures["error_mm"]), share_text(figures["within_200mm"])


def paired_table(figures: Record, on: str = "") -> Table:
    rows = [
        [
            method,
            discordance_text(paired["coverage"]),
            error["pairs"],
            median_text(error["gain_mm"]),
            f"{error['assignment_nearer']} to {error['baseline_nearer']}, p = {error['p']:.2g}",
        ]
        for method, paired in figures["paired"].items()
        if (error := paired["error"])
    ]
    columns = ("against", "covered by one only", "both answer", "median gain mm", "nearer by over 1 mm")
    return Table(f"The assignment against each baseline, shot by shot{on}", columns, rows)


def forced_table(forced: Record, paper: Record, on: str = "") -> Table:
    rows = [
        [
            method.replace("pre_shot", "pre-shot place"),
            *_outcome(own)[1:],
            percent(1 - own["curve"][-1]),
            (f"{theirs['median_mm']} mm, " if theirs["median_mm"] else "") + percent(theirs["within_200mm"]),
        ]
        for method, own in forced["methods"].items()
        if (theirs := paper["forced"][method])
    ]
    title = f"Forced answer{on}: {forced['shots']} shots in which the cue ball ends 100 mm or more from its start"
    return Table(title, ("method", "median error mm", "within 200 mm", "beyond 500 mm", _PAPER), rows)


def sweep_table(identity: Record | None, recovery: Record | None, admission: Record) -> Table:
    columns = [
        "threshold",
        *["identity"] * bool(identity),
        *["coverage", "median error mm", "within 200 mm"] * bool(recovery),
    ]
    rows = []
    for k, step in enumerate((identity or recovery or {})["sweep"]):
        rows.append(["none" if step["threshold"] is None else f"{step['threshold']:g}"])
        if identity:
            rows[-1].append(percent(step["accuracy"]["share"]))
        if recovery:
            own = recovery["sweep"][k]
            rows[-1] += percent(own["coverage"]["share"]), millimetres(own["error_mm"]["median"])
            rows[-1].append(percent(own["within_200mm"]["share"]))
    origin = f"chosen on {admission['training_marks']} training marks" if admission["training_marks"] else "built in"
    return Table(f"The appearance test's admission threshold; {admission['threshold']:g} is {origin}", columns, rows)


def sensitivity_table(sensitivity: Sequence[Record], side: str, on: str = "") -> Table:
    def span(values: Sequence[float | None], scale: float, unit: str = "") -> str:
        known = [scale * value for value in values if value is not None]
        return f"{min(known):.1f} to {max(known):.1f}{unit}" if known else _NONE

    rows = []
    for varied in dict.fromkeys(each["varied"] for each in sensitivity):
        group = [each for each in sensitivity if each["varied"] == varied]
        recovered = [each["recovery"].get(side, {}) for each in group]
        rows.append(
            [
                "all together" if varied == "all" else varied,
                len(group),
                span([each["accuracy"].get(side) for each in group], 100, "%"),
                span([each.get("coverage") for each in recovered], 100, "%"),
                span([each.get("median_mm") for each in recovered], 1),
            ]
        )
    columns = ("varied", "configurations", "identity", "coverage", "median error mm")
    return Table(f"Sensitivity to the constants{on}", columns, rows)

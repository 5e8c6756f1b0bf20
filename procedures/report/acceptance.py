"""The report on each component against its limits."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from procedures.analysis.response import LIMIT_STATES
from procedures.report import sections
from procedures.report.document import Block, Facts, Figure, Heading, Report, Table, Text
from procedures.report.style import MARKERS, axes, legend, number, unit

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from procedures.campaign.component_acceptance import Acceptance

_RATIOS = {f"{state}_ratio": state.upper() for state in LIMIT_STATES} | {"force_ratio": "Force"}
_MOST_DRAWN = 15
_LARGEST_LINEAR = 2.0


def acceptance_report(result: "Acceptance", us: bool) -> Report:
    facts = {"Demands": result.basis}
    for level, target in result.target_displacement.items():
        shown = "beyond the curve" if math.isnan(target) else unit("length", us).text(target)
        facts[f"Target displacement, {level} level"] = shown
    for level, sa_g in result.sa_g.items():
        facts[f"Sa({result.modes.periods[0]:.2f} s), {level} level"] = f"{number(sa_g)} g"
    governing = result.governing
    columns: dict[str, Any] = {
        "Level": list(governing["level"]),
        "Limit": list(governing["limit"].str.upper()),
        "Verdict": list(governing["verdict"]),
        "Ratio": list(governing["ratio"]),
        "Governing component": list(governing["component"]),
        "Action": list(governing["action"]),
    }
    summary: list[Block] = [
        Facts(facts),
        Table(columns, "The largest demand over its limit. A ratio above 1 fails."),
        *(Text(note, alert=True) for note in result.notes),
    ]
    levels = {str(name): _worst_first(g) for name, g in result.components.groupby("level")}
    body: list[Block] = [
        Figure(f"acceptance-{name}", f"The highest ratios at the {name} level.", partial(_plot, t))
        for name, t in levels.items()
    ]
    for name, table in levels.items():
        each: dict[str, Any] = {"Component": list(table["component"]), "Kind": list(table["kind"])}
        each |= {label: list(table[key]) for key, label in _RATIOS.items()}
        each["Meets"] = list(table["performance"])
        body += [Heading(f"Components at the {name} level"), Table(each)]
    body += sections.assumptions_section(
        result.modes,
        "IO, LS and CP are plastic deformation over its limit. Force is axial force or shear over "
        "the member's strength, with no further factors; above 1 it fails all three.",
        "A collapse in any run fails all three.",
    )
    tables = {"acceptance": lambda: result.components, "governing": lambda: governing}
    return Report(f"{result.modes.model.title}: acceptance", summary, body, tables)


def _worst_first(table: "pd.DataFrame") -> "pd.DataFrame":
    worst = table[["cp_ratio", "force_ratio"]].max(axis=1)
    return table.loc[worst.sort_values(ascending=False, kind="stable").index]


def _plot(table: "pd.DataFrame", ax: "Axes") -> None:
    table = table.head(_MOST_DRAWN)
    axes(ax, "Demand over limit")
    rows = np.arange(len(table))
    for (key, label), marker in zip(_RATIOS.items(), MARKERS, strict=False):
        if table[key].notna().any():
            ax.plot(table[key], rows, marker, ms=5, label=label, clip_on=False)
    ax.axvline(1, color="black", linewidth=1)
    ax.set_yticks(rows, list(table["component"]), fontsize="small", parse_math=False)
    ax.set(xlim=(0, None), ylim=(len(table) - 0.5, -0.5))
    _keep_the_limit_wide(ax)
    legend(ax, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)


def _keep_the_limit_wide(ax: "Axes") -> None:
    """IO ratios can be a hundred times the others. Past 1, the scale is then logarithmic."""
    if (largest := ax.get_xlim()[1]) <= _LARGEST_LINEAR:
        return
    decades = math.log10(largest)
    # The range up to the limit takes about half the width.
    ax.set_xscale("symlog", linthresh=1, linscale=decades)
    above = [2, 5, 10, 20, 50] if decades < 1.5 else 10.0 ** np.arange(1, decades, 1 + decades // 5)
    ticks = [tick for tick in (0, 0.25, 0.5, 0.75, 1, *above) if tick <= largest]
    ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set(xlim=(0, 1.1 * largest), xlabel="Demand over limit (logarithmic above 1)")

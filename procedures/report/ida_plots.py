"""IDA curves and fragility curves."""

import math
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from procedures.campaign.demands import limit_of
from procedures.report.style import (
    COLORS,
    FAINT,
    Unit,
    axes,
    from_origin,
    legend,
    named,
    number,
    unit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from procedures.assessment.fragility import Fragility
    from procedures.assessment.stripe_fit import StripeFragility
    from procedures.campaign.curves import IDA
    from procedures.campaign.multiple_stripes import Stripes

_DEMANDS = {
    "drift": ("Peak story drift", "ratio"),
    "residual_drift": ("Residual story drift", "ratio"),
    "roof_displacement": ("Peak roof displacement", "length"),
    "base_shear": ("Peak base shear", "force"),
    "floor_acceleration_g": ("Peak floor acceleration (g)", None),
    "floor_velocity": ("Peak floor velocity (m/s)", None),
    "park_ang": ("Park-Ang index", None),
}


def plot_ida(
    ida: "IDA",
    ax: "Axes | None" = None,
    *,
    demand: str = "drift",
    us: bool = False,
    label: str | None = None,
) -> "Axes":
    percentiles = ida.percentiles(demand)
    ax, shown = _demand_axes(ax, demand, ida.im_label, us)
    edge = shown(percentiles.index[-1])
    collapses, is_first = [], not ax.lines
    for index, curve in enumerate(ida.curves):
        values, intensities = curve.points(demand)
        name = "Each record" if index == 0 and is_first else None
        ax.plot(shown(values), intensities, ".-", color=FAINT, linewidth=0.7, ms=3, label=name)
        if (collapse := curve.capacity()[1]) < math.inf:
            collapses.append(collapse)
            ax.plot([shown(values[-1]), edge], [intensities[-1], collapse], color=FAINT, lw=0.7)
    if collapses:
        ax.plot(
            [edge] * len(collapses),
            collapses,
            "x",
            color="#5F6670",
            ms=4,
            label="Collapse" if is_first else None,
        )
    if len(failed := ida.failed):
        ax.plot(
            np.zeros(len(failed)), failed.im_g, ">", color=COLORS[1], ms=6, clip_on=False,
            label=named(label, f"No result ({len(failed)})"),
        )  # fmt: skip
    several, color = len(ida.curves) > 1, None
    for column, style, width in (("p50_g", "-", 2.2), ("p84_g", "-.", 1.4), ("p16_g", "--", 1.4)):
        (line,) = ax.plot(
            shown(percentiles.index), percentiles[column], style, color=color, linewidth=width,
            label=named(label, f"{column[1:3]}%" if several else ida.curves[0].record),
        )  # fmt: skip
        color = line.get_color()
        if not several:
            break
    from_origin(ax)
    legend(ax, loc="lower right")
    return ax


def _demand_axes(ax: "Axes | None", demand: str, im_label: str, us: bool) -> tuple["Axes", Unit]:
    name, quantity = _DEMANDS.get(demand, (f"Deformation over {demand[:2].upper()} limit", None))
    shown = unit(quantity, us) if quantity else Unit("", 1.0)
    return axes(ax, shown.label(name) if quantity else name, f"{im_label} (g)"), shown


def plot_stripes(
    result: "Stripes",
    ax: "Axes | None" = None,
    *,
    demand: str = "drift",
    us: bool = False,
    label: str | None = None,
) -> "Axes":
    limit_of(demand, 0.01, result.summaries)  # refuses an unknown one
    ax, shown = _demand_axes(ax, demand, result.im_label, us)
    survivors = result.runs.query("status == 'completed'")
    name, rank = label or "Completed", len(ax.lines)
    (dots,) = ax.plot(shown(survivors[demand]), survivors["im_g"], "o", ms=4, alpha=0.6, label=name)
    counts = result.counts()
    for stripe in counts.itertuples():
        text = f"{stripe.exceeded} of {stripe.runs} collapsed"
        text += f"\n{stripe.failed} with no result" * bool(stripe.failed)
        ax.annotate(
            text, (1.02, stripe.im_g), (0, -11 * rank), xycoords=ax.get_yaxis_transform(),
            textcoords="offset points", va="center", fontsize="small", color=dots.get_color(),
        )  # fmt: skip
    ax.update_datalim([(0, 1.03 * counts["im_g"].max())])
    from_origin(ax)
    if label:
        legend(ax)
    return ax


def plot_medians(idas: "Mapping[str, IDA]", ax: "Axes | None" = None) -> "Axes":
    """The median IDA curve of each model."""
    labels = {ida.im_label for ida in idas.values()}
    ax = axes(ax, "Peak story drift (%)", f"{shared_label(labels)} (g)")
    for index, (name, ida) in enumerate(idas.items()):
        median = ida.percentiles()["p50_g"]
        ax.plot(100 * median.index, median, _line(index), label=name)
    ax.set_xlim(left=0)
    ax.set_ylim(bottom=0)
    _many_legend(ax, len(idas))
    return ax


def plot_fragility(
    fragility: "Fragility", ax: "Axes | None" = None, *, label: str | None = None
) -> "Axes":
    """The fit, over the share of the records that are known to have reached the limit."""
    ax = axes(ax, f"{fragility.im_label} (g)", f"Probability: {fragility.name}")
    reached = np.sort(fragility.upper_g[np.isfinite(fragility.upper_g)])
    end = _reach(fragility)
    # Nothing is known beyond the strongest run of a record that never reached the limit.
    known = max([fragility.lower_g.max(), *reached]) if fragility.censored else end
    shares = np.append(np.arange(len(reached) + 1), len(reached)) / fragility.records
    (steps,) = ax.step(
        [0, *reached, known], shares, where="post", linewidth=1, alpha=0.6,
        label=named(label, f"{len(reached)} of {fragility.records} records"),
    )  # fmt: skip
    return _draw_fit(fragility, ax, end, steps.get_color(), label)


def plot_stripe_fragility(
    fragility: "StripeFragility", ax: "Axes | None" = None, *, label: str | None = None
) -> "Axes":
    """The fit, over the share of each stripe's runs that reached the limit."""
    ax = axes(ax, f"{fragility.im_label} (g)", f"Probability: {fragility.name}")
    run = fragility.runs > 0
    (dots,) = ax.plot(
        fragility.im_g[run], fragility.exceeded[run] / fragility.runs[run], "o",
        clip_on=False, zorder=3, label=named(label, "Share of the runs"),
    )  # fmt: skip
    return _draw_fit(fragility, ax, 1.15 * fragility.im_g.max(), dots.get_color(), label)


def _draw_fit(
    fragility: "Fragility", ax: "Axes", end: float, color: Any, label: str | None
) -> "Axes":
    if len(ax.lines) > 1:  # keep what is there in view
        end = max(end, ax.get_xlim()[1])
    if not math.isnan(fragility.dispersion):
        intensities = np.linspace(0, end, 300)
        name = f"Median {number(fragility.median)} g, dispersion {fragility.dispersion:.2f}"
        chances = fragility.probability(intensities)
        ax.plot(intensities, chances, linewidth=2, color=color, label=named(label, name))
    if fragility.failed_runs and not np.isnan(fragility.median_range).any():
        name = named(label, "Median, if the failed runs went either way")
        ax.plot(fragility.median_range, [0.5, 0.5], "|-", color=color, ms=9, label=name)
    if fragility.note:
        note = textwrap.fill(fragility.note[0].upper() + fragility.note[1:], 70)
        ax.set_title(note, fontsize="small", loc="left")
    ax.set(xlim=(0, end), ylim=(0, 1.02))
    legend(ax, loc="best")
    return ax


def plot_fragilities(
    fragilities: "Mapping[str, Fragility]", ax: "Axes | None" = None, *, label: str | None = None
) -> "Axes":
    """Several fits on one axis, each under its name."""
    labels = {fragility.im_label for fragility in fragilities.values()}
    ax = axes(ax, f"{shared_label(labels)} (g)", "Probability")
    in_view = ax.get_xlim()[1] if ax.lines else 0.0
    intensities = np.linspace(0, max(in_view, *map(_reach, fragilities.values())), 300)
    for index, (name, fragility) in enumerate(fragilities.items(), start=len(ax.lines)):
        if math.isnan(fragility.dispersion):
            ax.plot([], [], " ", label=named(label, f"{name}: no fit"))
        else:
            entry = named(label, f"{name}: {number(fragility.median)} g")
            ax.plot(intensities, fragility.probability(intensities), _line(index), label=entry)
    ax.set(xlim=(0, intensities[-1]), ylim=(0, 1.02))
    _many_legend(ax, len(ax.lines))
    return ax


def _reach(fragility: "Fragility") -> float:
    bounds = np.concatenate([fragility.lower_g, fragility.upper_g])
    return 1.15 * float(bounds[np.isfinite(bounds)].max(initial=0)) or 1.0


def shared_label(labels: set[str]) -> str:
    """Models with different periods share the kind of measure only."""
    label = min(labels)
    return label if len(labels) == 1 else label.partition("(")[0] + " at each model's period"


def _line(index: int) -> str:
    return ("-", "--", ":", "-.")[index // len(COLORS) % 4]


def _many_legend(ax: "Axes", count: int) -> None:
    if count <= 5:
        legend(ax, loc="lower right")
    elif count <= 16:  # any more would cover the figure; the tables name them
        legend(ax, loc="center left", bbox_to_anchor=(1, 0.5))

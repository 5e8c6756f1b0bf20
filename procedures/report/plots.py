"""Curves and profiles of analysis results."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from procedures.assessment.target_displacement import METHODS
from procedures.report.style import (
    COLORS,
    FAINT,
    INK,
    MARKERS,
    axes,
    from_origin,
    legend,
    named,
    unit,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from procedures.analysis.energy import Energy
    from procedures.analysis.modal import Modes
    from procedures.analysis.pushover import Pushover
    from procedures.analysis.response import Response
    from procedures.analysis.time_history import TimeHistory
    from procedures.assessment.story_forces import StoryForces
    from procedures.assessment.target_displacement import Target

_FREE = "Free vibration"
_ENERGIES = {
    "hysteretic": "--",
    "damping": "-.",
    "kinetic": ":",
    "stored": "-",
    "gravity": (0, (9, 4)),
}


def plot_modes(
    modes: "Modes", ax: "Axes | None" = None, *, us: bool = False, label: str | None = None
) -> "Axes":
    height = unit("height", us)
    ax = axes(ax, "Mode shape, scaled to its largest value", height.label("Height"))
    levels = height(np.append(0, modes.structure.elevations))
    for index, (period, shape) in enumerate(zip(modes.periods[:3], modes.shapes, strict=False)):
        name = named(label, f"Mode {index + 1}, {period:.3f} s")
        ax.plot(
            np.append(0, shape) / np.abs(shape).max(), levels, marker=MARKERS[index], label=name
        )
    legend(ax)
    return ax


def plot_pushover(
    push: "Pushover",
    ax: "Axes | None" = None,
    *,
    us: bool = False,
    targets: Sequence["Target"] = (),
    label: str | None = None,
) -> "Axes":
    length, force = unit("length", us), unit("force", us)
    ax = axes(ax, length.label("Roof displacement"), force.label("Base shear"))
    x, y = length(push.roof_displacement), force(push.base_shear)
    several = len(targets) > 1  # they then take the colors, and the curve is black
    name = label or f"Pushover, {push.pattern}"
    (curve,) = ax.plot(x, y, label=name, color="black" if several else None)
    tints = COLORS if several else (curve.get_color(),)
    if targets:
        fit = targets[0].fit
        ax.plot(
            length(np.array([0, fit.yield_displacement, fit.end_displacement])),
            force(np.array([0, fit.yield_shear, fit.end_shear])),
            "--", color=tints[0], label=f"{METHODS[targets[0].method]} fit",
        )  # fmt: skip
    for target, marker, tint in zip(targets, MARKERS, tints, strict=False):
        at = length(target.displacement)
        name = f"{METHODS[target.method]}, {length.text(target.displacement)}"
        ax.plot(at, np.interp(at, x, y), marker, color=tint, ms=8, mfc="none", mew=1.6, label=name)
    _mark_end(ax, push, x[-1], y[-1])
    from_origin(ax)
    _drift_axis(ax, length(push.structure.height) / 100)
    legend(ax)
    return ax


def _drift_axis(ax: "Axes", per_percent: float) -> None:
    """It holds only while all the curves are of structures of one height."""
    tag = f"roof drift over {per_percent:.6g}"
    if earlier := [top for top in ax.child_axes if str(top.get_gid()).startswith("roof drift")]:
        earlier[0].set_visible(earlier[0].get_visible() and earlier[0].get_gid() == tag)
        return
    both_ways: Any = lambda d: d / per_percent, lambda r: r * per_percent
    top = ax.secondary_xaxis("top", both_ways)
    top.set(xlabel="Roof drift (%)", gid=tag)


def plot_history(
    run: "TimeHistory", ax: "Axes | None" = None, *, us: bool = False, label: str | None = None
) -> "Axes":
    length = unit("length", us)
    ax = axes(ax, "Time (s)", length.label("Roof displacement"))
    is_first = not ax.lines
    for shade in [patch for patch in ax.patches if patch.get_label() == _FREE]:
        shade.remove()  # records end at different times
    ax.plot(run.time, length(run.roof_displacement), linewidth=1, label=label or run.record.name)
    if is_first and run.time[-3:][0] > run.record.duration:  # the last step may overshoot
        ax.axvspan(run.record.duration, run.time[-1], color="#F2F5F8", label=_FREE, zorder=0)
    _mark_end(ax, run, run.time[-1], length(run.roof_displacement[-1]))
    ax.margins(x=0.01)
    legend(ax)
    return ax


def plot_energy(
    energy: "Energy", ax: "Axes | None" = None, *, us: bool = False, label: str | None = None
) -> "Axes":
    joules = unit("energy", us)
    ax = axes(ax, "Time (s)", joules.label("Energy"))
    alone = not (label or ax.lines)  # otherwise the color tells the runs apart
    (total,) = ax.plot(
        energy.time,
        joules(energy.input),
        color="black" if alone else None,
        linewidth=2,
        label=named(label, "Input"),
    )
    for name, dashes in _ENERGIES.items():
        style: Any = {} if alone else {"color": total.get_color(), "linestyle": dashes}
        entry = named(label, name.capitalize())
        ax.plot(energy.time, joules(getattr(energy, name)), linewidth=1, label=entry, **style)
    legend(ax)
    return ax


def plot_loop(run: "Response", index: int, ax: "Axes | None" = None, *, us: bool = False) -> "Axes":
    """The hysteresis of one component."""
    part = run.structure.components[index]
    names = ("rotation", "moment") if part.rotational else ("length", "force")
    x, y = (unit(name, us) for name in names)
    ax = axes(
        ax, x.label("Rotation" if part.rotational else "Elongation"), y.label(names[1].title())
    )
    history = x(run.component_deformation[:, index]), y(run.component_force[:, index])
    ax.plot(*history, linewidth=0.9, label=part.name)
    legend(ax)
    return ax


def plot_profiles(
    values: np.ndarray, label: str, ax: "Axes | None" = None, *, median: np.ndarray | None = None
) -> "Axes":
    """A quantity that is constant over each story; `values` has a row for each run."""
    ax = axes(ax, label, "Story")
    edges = np.arange(values.shape[1] + 1) + 0.5
    heights = np.repeat(edges, 2)[1:-1]
    for index, row in enumerate(values):
        style = (COLORS[0], 2.0) if median is None else (FAINT, 0.7)
        name = "Each record" if index == 0 else None
        ax.plot(np.repeat(row, 2), heights, color=style[0], linewidth=style[1], label=name)
    if median is not None:
        ax.plot(np.repeat(median, 2), heights, color=COLORS[0], linewidth=2.2, label="Median")
        legend(ax)
    ax.set_xlim(0, max(1.03 * ax.get_xlim()[1], 0.01))  # a residual drift may be mere rounding
    _whole_numbers(ax)
    return ax


def plot_story_forces(
    forces: "StoryForces", ax: "Axes | None" = None, *, label: str | None = None
) -> "Axes":
    ax = axes(ax, "Floor force over base shear", "Floor")
    floors = np.arange(1, len(forces.mean) + 1)
    alone = not (label or ax.lines)  # otherwise the color tells the sets of runs apart
    (mean,) = ax.plot(
        forces.mean,
        floors,
        "o-",
        color="black" if alone else None,
        linewidth=2,
        zorder=3,
        label=named(label, "Time history"),
    )
    color = None if alone else mean.get_color()
    if len(forces.runs) > 1:
        low, high = np.percentile(forces.runs, [16, 84], axis=0)
        ax.fill_betweenx(
            floors,
            low,
            high,
            color=color or INK,
            alpha=0.12,
            label=named(label, "16 to 84%"),
            linewidth=0,
        )
    for (name, pattern), marker in zip(forces.patterns.items(), MARKERS, strict=False):
        ax.plot(
            pattern,
            floors,
            marker=marker,
            ms=4,
            mfc="none",
            linewidth=0.9,
            color=color,
            label=named(label, name),
        )
    _whole_numbers(ax)
    legend(ax, loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


def _mark_end(ax: "Axes", run: "Response", x: float, y: float) -> None:
    if run.status != "completed":
        ax.plot(
            x, y, "x", color="black", ms=9, mew=2, label=run.status.replace("-", " ").capitalize()
        )


def _whole_numbers(ax: "Axes") -> None:
    from matplotlib.ticker import MaxNLocator

    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))

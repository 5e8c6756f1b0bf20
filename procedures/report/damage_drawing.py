"""The structure with each component in the color of its damage."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from osmodels.structure import Structure
from procedures.report import sketch
from procedures.report.performance import (
    ELASTIC_BAR,
    SCALE,
    Peaks,
    State,
    component_states,
    scale_for,
)
from procedures.report.style import INK, MUTED, axes, legend, unit
from records.lettering import make_legible

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_states(
    structure: Structure, peaks: Peaks, ax: "Axes", *, governing: int | None = None
) -> None:
    """On the scale of `performance`. With no `peaks`, it is the bare structure."""
    draw_members(structure, ax)
    ax.set_axis_off()
    if not peaks:
        draw_components(structure, [None] * len(structure.components), ax)
        return
    states = component_states(peaks)
    colors = [SCALE[state][1] if state else None for state in states]
    draw_components(structure, colors, ax, np.argsort(states, kind="stable"))
    for state in scale_for(peaks):
        name, color = SCALE[state]
        ax.plot([], [], "o", ms=7, color=color, mec=MUTED if state == State.ELASTIC else INK,
                mew=0.5, label=name)  # fmt: skip
    middles = np.array([np.mean(part.points, axis=0) for part in structure.components])
    if (overloaded := peaks["force_ratio"] > 1).any():
        label = "Shear or axial force\npast strength"
        ax.plot(*middles[overloaded].T, "x", color="black", ms=8, mew=1.4, zorder=5, label=label)
    if governing is not None:
        ax.plot(*middles[governing], "o", ms=12, mfc="none", mec=INK, zorder=5, label="Governs")
    width, height = np.ptp(list(structure.nodes.values()), axis=0)[:2]
    if height > 1.2 * width:
        legend(ax, loc="center left", bbox_to_anchor=(1, 0.5), handletextpad=0.3, labelspacing=0.9)
    else:
        legend(ax, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, handletextpad=0.2,
               columnspacing=0.8)  # fmt: skip


def draw_damage(
    structure: Structure,
    indices: np.ndarray,
    ax: "Axes | None" = None,
    *,
    us: bool = False,
    label: str | None = None,
) -> "Axes":
    """Color each hinge, joint or bar by its Park-Ang index, always from 0 to 1."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    ax = axes(ax)
    tints = [color for state, (_, color) in SCALE.items() if state >= State.IO]
    scale = ScalarMappable(Normalize(0, 1), LinearSegmentedColormap.from_list("damage", tints))
    draw_members(structure, ax)
    colors = [scale.to_rgba(np.minimum(index, 1.0)) if index > 0 else None for index in indices]
    draw_components(structure, colors, ax, np.argsort(indices))
    ax.figure.colorbar(scale, ax=ax, label="Park-Ang index", extend="max", shrink=0.85)
    length_axes(structure, ax, us)
    if label:
        make_legible([ax.set_title(label, parse_math=False)])
    return ax


def draw_members(structure: Structure, ax: "Axes") -> None:
    """The members, supports and labels. What is not an ordinary member is dashed."""
    from matplotlib.collections import LineCollection

    members = sketch.members(structure)
    segments = [[structure.nodes[node] for node in line.ends] for line in members]
    styles: Any = ["dashed" if line.role else "solid" for line in members] or "solid"
    ax.add_collection(LineCollection(segments, colors=MUTED, linewidths=1, linestyles=styles))
    draw_labels(structure, ax)
    draw_supports(structure, ax)


def draw_supports(structure: Structure, ax: "Axes") -> None:
    points = np.transpose([structure.nodes[node] for node in structure.supports])
    ax.plot(*points, "^", color=INK, ms=5, zorder=1)
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.07)
    ax.autoscale_view()


def draw_labels(structure: Structure, ax: "Axes", moves: Mapping[int, Any] | None = None) -> None:
    """`moves` are those of the nodes, where the structure is drawn displaced."""
    for label in sketch.labels(structure):
        x, y = label.point[:2]
        if moves:
            first, second, share = sketch.Carriers(structure).of(label.point, label.element)
            x, y = np.add((x, y), moves[first] * (1 - share) + moves[second] * share)
        ax.annotate(
            label.text, (x, y), (7 * label.side, 0),
            textcoords="offset points", rotation=90, va="center", fontsize="small", color=INK,
            ha="left" if label.side > 0 else "right", zorder=6,
            bbox={"fc": "white", "ec": "none", "pad": 0.6, "alpha": 0.85},
        )  # fmt: skip


def draw_components(
    structure: Structure, colors: Sequence[Any], ax: "Axes", order: Any = None
) -> None:
    """A color of None is no damage. The last in `order` is drawn on top."""
    from matplotlib.collections import LineCollection

    parts = structure.components
    order = range(len(parts)) if order is None else order
    extent = np.ptp(list(structure.nodes.values()), axis=0).max()
    size = float(np.clip(26 * structure.story_heights.min() / extent, 2.5, 7.5))
    arms = [part.outline for part in parts if len(part.outline) == 2]
    ax.add_collection(LineCollection(arms, colors=MUTED, linewidths=1))
    # A short bar may lie along a longer one, as a fuse does along a tendon.
    bars = sorted(
        (at for at in order if sketch.is_bar(parts[at])), key=lambda at: -_rise(parts[at])
    )
    if bars:
        widths = [size / 6 if parts[at].drawn_between_points else 3 for at in bars]
        tints = [colors[at] or ELASTIC_BAR for at in bars]
        segments = [parts[at].points for at in bars]
        ax.add_collection(LineCollection(segments, colors=tints, linewidths=widths, zorder=1.5))
    for marker, wanted in (("s", True), ("o", False)):
        own = [at for at in order if len(parts[at].points) == 1]
        if own := [at for at in own if sketch.is_area(parts[at]) == wanted]:
            x, y = np.transpose([parts[at].points[0] for at in own])
            ax.scatter(
                x, y, [(size if colors[at] else 0.55 * size) ** 2 for at in own],
                [colors[at] or (1.0, 1.0, 1.0, 1.0) for at in own], marker=marker, linewidths=0.5,
                edgecolors=[INK if colors[at] else MUTED for at in own], zorder=3,
            )  # fmt: skip
    ax.autoscale_view()


def _rise(part: Any) -> float:
    return 0.0 if part.drawn_between_points else abs(part.points[1][1] - part.points[0][1])


def length_axes(structure: Structure, ax: "Axes", us: bool) -> None:
    """Axes whose data are in m, and whose ticks are in the units shown."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

    length = unit("height", us)
    axes(ax, length.label("Distance"), length.label("Height")).grid(False)
    extent = length(np.ptp(list(structure.nodes.values()), axis=0).max())
    step = np.diff(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, extent))[0]
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MultipleLocator(step * length.size))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(length(value), 6) + 0:g}"))

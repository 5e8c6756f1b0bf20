"""Pictures of the structure: its model, modes and deformed shape (by opsvis)."""

import io
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from osmodels import engine
from osmodels.engine import ops
from osmodels.model import Model
from osmodels.structure import Structure
from procedures.analysis.gravity import stand
from procedures.analysis.modal import solve_modes
from procedures.report.damage_drawing import draw_labels, draw_supports, length_axes
from procedures.report.sketch import edges, is_area, is_bar
from procedures.report.style import COLORS, FAINT, legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LINE = {"color": COLORS[0], "linestyle": "solid", "linewidth": 1.4, "marker": ""}
_AT_REST = {"color": FAINT, "linestyle": "dashed", "linewidth": 0.8, "marker": ""}


def draw_model(model: Model, ax: "Axes", *, us: bool = False) -> None:
    structure = stand(model)
    _sketch(_with_strips_in_place(structure, {})[0])
    with redirect_stdout(io.StringIO()):
        _opsvis().plot_model(
            node_labels=0, element_labels=0, local_axes=False, gauss_points=False,
            node_supports=False, fmt_model=_thinned(structure),
            fmt_model_truss=_thinned(structure, 0.7), truss_node_offset=0, ax=ax,
        )  # fmt: skip
    _finish(structure, ax, us)
    _draw_outlines(structure, ax, COLORS[0], label="Joint")
    draw_labels(structure, ax)
    bars = [p for p in structure.components if is_bar(p) and not p.drawn_between_points]
    for count, kind in enumerate(dict.fromkeys(bar.kind for bar in bars)):
        for bar in (bar for bar in bars if bar.kind == kind):
            ax.plot(*np.transpose(bar.points), color=COLORS[2 + count % 5], lw=2 + 2 * count)
    hinges = [p.points[0] for p in structure.components if p.rotational and not is_area(p)]
    if hinges:
        ax.plot(*np.transpose(hinges), "o", ms=3.5, mfc="white", color=COLORS[1], label="Hinge")
    # A hinge's own axial and shear springs need no mark of their own.
    links = [p for p in structure.components if not (p.rotational or is_bar(p))]
    links = [p for p in links if p.points[0] not in hinges]
    for kind in dict.fromkeys(link.kind for link in links):
        points = np.transpose([link.points[0] for link in links if link.kind == kind])
        ax.plot(*points, "D", ms=6, color=COLORS[3], zorder=3, label=kind.capitalize())
    masses = np.transpose([structure.nodes[floor.node] for floor in structure.floors])
    ax.plot(*masses, "o", ms=4.5, color="black", label="Floor mass", zorder=3)
    legend(ax, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)


def draw_mode(model: Model, mode: int, ax: "Axes", *, us: bool = False) -> None:
    structure = stand(model)
    number = solve_modes(model, structure)._numbers[mode - 1]
    shape = {node: np.array(ops.nodeEigenvector(node, number)) for node in structure.nodes}
    sign = np.copysign(1, shape[structure.floors[-1].node][0])
    _draw_shape(structure, {node: sign * values for node, values in shape.items()}, ax, us)


def draw_deformed(
    model: Model, shape: Mapping[int, np.ndarray], ax: "Axes", *, us: bool = False
) -> None:
    scale = _draw_shape(stand(model), shape, ax, us)
    ax.set_title(f"Displacements × {scale:.1f}", fontsize="small")


def _thinned(structure: Structure, width: float = 1.4) -> dict[str, Any]:
    """Thinner lines for very many elements, which would otherwise run together."""
    return _LINE | {"linewidth": width * min(1, max(200 / len(structure.elements), 0.25))}


def _draw_outlines(structure: Structure, ax: "Axes", color: str, label: str = "") -> None:
    """What has a size but no element of its own, such as a panel zone or a lumped beam."""
    for part in structure.components:
        if is_area(part):
            ax.fill(
                *np.transpose(part.outline), fc="white", ec=color, lw=1, zorder=2.5, label=label
            )
            label = ""
        elif part.outline:
            ax.plot(*np.transpose(part.outline), color=color, linewidth=1.4)


def _draw_shape(
    structure: Structure, shape: Mapping[int, np.ndarray], ax: "Axes", us: bool
) -> float:
    structure, shape = _with_strips_in_place(structure, shape)
    _sketch(structure)
    for node, values in shape.items():
        for dof, value in enumerate(values[: len(ops.nodeDisp(node))].tolist(), start=1):
            ops.setNodeDisp(node, dof, value, "-commit")
    largest = max(np.abs(values[:2]).max() for values in shape.values())
    scale = 0.08 * structure.height / max(largest, 1e-12)
    with redirect_stdout(io.StringIO()):
        # Straight members: a cubic through the joints' rotations would hide the hinges' kinks.
        _opsvis().plot_defo(
            sfac=scale,
            interpFlag=0,
            fmt_defo=_thinned(structure),
            fmt_undefo=_AT_REST,
            node_supports=False,
            ax=ax,
        )
    _finish(structure, ax, us)
    draw_labels(structure, ax, {node: scale * values[:2] for node, values in shape.items()})
    return scale


def _with_strips_in_place(
    structure: Structure, shape: Mapping[int, np.ndarray]
) -> tuple[Structure, dict[int, np.ndarray]]:
    """Give each strip nodes at its own ends, which rigid offsets join to the frame's."""
    nodes, elements, moved = dict(structure.nodes), dict(structure.elements), dict(shape)
    tag = max(nodes)
    for strip in (part for part in structure.components if part.drawn_between_points):
        for node, point in zip(elements[strip.force.element], strip.points, strict=True):
            tag += 1
            nodes[tag], (dx, dy) = point, np.subtract(point, nodes[node])
            if node in shape:
                moved[tag] = shape[node] + shape[node][2] * np.array([-dy, dx, 0.0])
        elements[strip.force.element] = (tag - 1, tag)
    return replace(structure, nodes=nodes, elements=elements), moved


def _sketch(structure: Structure) -> None:
    """Put plain lines in SI in the model's place: opsvis reads the domain, in whatever units it
    has, and leaves out the elements that it does not know.
    """
    trusses = {element for element in structure.elements if "Truss" in ops.eleType(element)}
    trusses |= {part.force.element for part in structure.components if part.drawn_between_points}
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Elastic", 1, 1.0)
    for node, point in structure.nodes.items():
        ops.node(node, *point)
    for tag, line in enumerate(edges(structure), start=1):
        if line.element in trusses:
            ops.element("Truss", tag, *line.ends, 1.0, 1)
        else:
            ops.element("elasticBeamColumn", tag, *line.ends, 1.0, 1.0, 1.0, 1)


def _opsvis() -> Any:
    engine.load()  # opsvis imports OpenSeesPy itself, which may need the engine's help to load
    import opsvis

    return opsvis


def _finish(structure: Structure, ax: "Axes", us: bool) -> None:
    length_axes(structure, ax, us)
    draw_supports(structure, ax)

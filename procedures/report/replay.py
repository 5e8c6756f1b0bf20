"""A time history as the data that replay.js plays, thinned to keep the report under 10 MB."""

import base64
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from osmodels.component import Component, History
from osmodels.structure import Structure
from procedures.analysis.response import LIMIT_STATES
from procedures.assessment.component_peaks import component_peaks
from procedures.report import sketch
from procedures.report.performance import ELASTIC_BAR, SCALE, State, scale_for, standing
from procedures.report.style import unit

if TYPE_CHECKING:
    from procedures.analysis.time_history import TimeHistory

_LOOP_BYTES = 2_400_000  # a third more in the file
_MOST_LOOP_POINTS, _LEAST_POINTS = 2500, 8
_TOLERANCE = 0.004  # of a loop's size, which is about a pixel
_YIELDED_SHARE = 5  # times the points of a component that stays elastic
_FULL = 32767
_SWAY_SHOWN = 0.07  # of the height


def replay_data(run: "TimeHistory", us: bool) -> dict[str, Any]:
    """Arrays are 16-bit integers in base 64, each with the size that 32767 stands for."""
    structure, length = run.structure, unit("length", us)
    points = _Points(structure)
    members = [
        [*map(points.at_node, line.ends), bool(line.role)] for line in sketch.members(structure)
    ]
    labels = [
        {"text": label.text, "at": points.add(label.point, label.element), "side": label.side}
        for label in sketch.labels(structure)
    ]
    supports = [points.at_node(node) for node in structure.supports]
    peaks = component_peaks(run) if structure.components else {}
    parts = _parts(run, peaks, points, us)
    steps, columns = run._snapshots.steps, {n: at for at, n in enumerate(run._snapshots.nodes)}
    motion = run._snapshots.moves[:, [columns[node] for node in points.nodes]]
    largest = float(np.abs(motion).max())
    return {
        "time": run.time[steps].round(5).tolist(),
        "peakTime": float(run.time[np.abs(run.roof_displacement).argmax()].round(5)),
        "motion": _packed(motion),
        "magnification": _magnification(structure, largest),
        "roof": _packed(length(run.roof_displacement[steps])),
        "roofUnit": length.symbol,
        "nodes": len(points.nodes),
        "points": points.rows,
        "members": members,
        "supports": supports,
        "labels": labels,
        "parts": parts,
        "storyHeight": float(structure.story_heights.min()),
        "governing": standing(structure, peaks, run.peak_gauges).component,
        "scale": [[int(state), *SCALE[state]] for state in (scale_for(peaks) if peaks else ())],
        "elasticBar": ELASTIC_BAR,
        "ending": f"Collapse: {run.reason}." if run.status == "collapsed" else "",
    }


class _Points:
    """Each row is x, y, the two nodes that carry the point, and its share of the way between."""

    def __init__(self, structure: Structure) -> None:
        self._places, self._carriers = structure.nodes, sketch.Carriers(structure)
        self.nodes: dict[int, int] = {}
        self.rows: list[list[float]] = []
        self._at_nodes: dict[int, int] = {}

    def at_node(self, node: int) -> int:
        if node not in self._at_nodes:
            self._at_nodes[node] = self._append(self._places[node], node, node, 0.0)
        return self._at_nodes[node]

    def add(self, point: sketch.Point, element: int) -> int:
        return self._append(point, *self._carriers.of(point, element))

    def _append(self, point: sketch.Point, first: int, second: int, share: float) -> int:
        nodes = [self.nodes.setdefault(node, len(self.nodes)) for node in (first, second)]
        self.rows.append([round(point[0], 3), round(point[1], 3), *nodes, round(share, 3)])
        return len(self.rows) - 1


def _magnification(structure: Structure, largest: float) -> float:
    wanted = max(_SWAY_SHOWN * structure.height / max(largest, 1e-9), 1.0)
    decade = 10 ** math.floor(math.log10(wanted))
    return round(wanted / decade) * decade


def _parts(run: "TimeHistory", peaks: Any, points: _Points, us: bool) -> list[dict[str, Any]]:
    if not peaks:
        return []
    shares = np.where(peaks["ductility"] > 1, _YIELDED_SHARE, 1)
    counts = np.clip(_LOOP_BYTES / 6 * shares / shares.sum(), _LEAST_POINTS, _MOST_LOOP_POINTS)
    parts = []
    for at, (part, history) in enumerate(run.parts()):
        names = ("rotation", "moment") if part.rotational else ("length", "force")
        x, y = (unit(name, us) for name in names)
        steps = thinned(run.time, history.deformation, history.force, int(counts[at]))
        element, arm = part.force.element, part.outline if len(part.outline) == 2 else ()
        parts.append({
            "name": part.name,
            "at": [points.add(point, element) for point in part.points],
            "arm": [points.add(point, element) for point in arm],
            "shape": "strip" if part.drawn_between_points else "bar" if sketch.is_bar(part)
            else "panel" if sketch.is_area(part) else "hinge",
            "states": [
                [int(state), round(float(run.time[step]), 5)]
                for state, step in first_steps(part, history, not np.isnan(peaks["cp_ratio"][at]))
            ],
            "axes": [
                x.label("Rotation" if part.rotational else "Deformation"),
                y.label(names[1].capitalize()),
            ],
            "loop": [
                _packed(values[steps])
                for values in (x(history.deformation), y(history.force), run.time)
            ],
            "note": _note(peaks, at),
        })  # fmt: skip
    return parts


def _note(peaks: Any, at: int) -> str:
    """What its loop does not show."""
    if (ratio := peaks["force_ratio"][at]) > 1:
        return f"Its shear or axial force peaks at {ratio:.2f} times its strength."
    if peaks["ductility"][at] <= 1 < peaks["io_ratio"][at]:
        return "It does not yield. The forces in its member take it past a limit."
    return ""


def first_steps(part: Component, history: History, limited: bool) -> list[tuple[State, int]]:
    """The states that a component enters, from the best to the worst, each with its first step."""
    yields = np.array([part.positive.yield_deformation, part.negative.yield_deformation])
    counted = part.peak_deformation(history) > yields  # a strip's slack is no yielding
    beyond = (history.deformation[:, None] * [1, -1] > yields) & counted
    entered = {State.IO if limited else State.YIELDED: beyond.any(axis=1)}
    if limited:
        for state, limit in zip((State.LS, State.CP, State.PAST_CP), LIMIT_STATES, strict=True):
            entered[state] = part.limit_ratios(limit, history) > 1
    return [(state, int(steps.argmax())) for state, steps in entered.items() if steps.any()]


def thinned(time: np.ndarray, x: np.ndarray, y: np.ndarray, most: int) -> np.ndarray:
    """The steps that draw a loop best, with its extremes. Each pass splits the worst stretches."""
    kept = np.unique([0, len(time) - 1, x.argmin(), x.argmax(), y.argmin(), y.argmax()])
    curves = [values / (np.ptp(values) or 1) for values in (x, y)]
    while 1 < len(kept) < most:
        misses = np.maximum(*(np.abs(c - np.interp(time, time[kept], c[kept])) for c in curves))
        worst = np.maximum.reduceat(misses, kept)
        if worst.max() <= _TOLERANCE:
            break
        of_stretch = np.repeat(worst, np.diff(kept, append=len(time)))
        new = np.flatnonzero((misses == of_stretch) & (misses > max(_TOLERANCE, worst.max() / 4)))
        kept = np.union1d(kept, new[np.argsort(-misses[new])][: most - len(kept)])
    return kept


def _packed(values: np.ndarray) -> list[Any]:
    size = float(f"{np.abs(values).max() * 1.00001:.6g}") or 1.0
    integers = np.round(values / size * _FULL).astype("<i2")
    return [size, base64.b64encode(integers.tobytes()).decode()]

"""Where a recorded run really ended, which may be before the solver stopped."""

from dataclasses import dataclass, replace

import numpy as np

from osmodels.component import Component
from osmodels.engine import ops
from osmodels.structure import Structure
from procedures.analysis.driver import Status
from procedures.analysis.equilibrium import Loading, first_fault
from procedures.analysis.recording import Recording
from procedures.analysis.response import component_arrays, component_histories

_FIRST_LOOK, _GROWTH = 0.01, 1.4  # in story drift
_ROWS_BETWEEN_LOOKS = 400
_NEAR_LIMIT, _LEGS_BETWEEN_READS = 0.5, 4


@dataclass(frozen=True)
class Ending:
    """The last row that counts. `what` happened there, and the caller says when."""

    row: int
    status: Status
    what: str


def gave_way(recording: Recording) -> Ending | None:
    """The first failure of a component that brings the structure down."""
    vital = replace(recording.structure, components=_vital(recording.structure))
    parts = component_histories(vital, component_arrays(recording, vital.components))
    found = [failure for part, history in parts if (failure := part.gives_way(history))]
    if not found:
        return None
    row, reason = min(found, key=lambda failure: failure[0])
    return Ending(int(row), "collapsed", reason)


def _vital(structure: Structure) -> tuple[Component, ...]:
    return tuple(part for part in structure.components if part.may_give_way)


def earliest(*endings: Ending | None) -> Ending | None:
    """Of those on one row, the first that is given."""
    return min(filter(None, endings), key=lambda ending: ending.row, default=None)


def unsound(recording: Recording, loading: Loading | None) -> Ending | None:
    """The last step before one whose forces show that it is not a solution."""
    if (fault := first_fault(recording, loading)) is None:
        return None
    return Ending(max(fault[0] - 1, 0), "not-converged", fault[1])


def present_drift(structure: Structure) -> np.ndarray:
    """The size of each story's drift in the domain."""
    return np.abs(DriftMeter(structure, from_rest=False).read())


class DriftMeter:
    """Reads the stories' drifts in the domain, by default from where they are when it is made.

    It works in plain floats. Just after the engine's steps, numpy takes far longer to start.
    """

    def __init__(self, structure: Structure, *, from_rest: bool = True) -> None:
        self._nodes = [structure.base, *(floor.node for floor in structure.floors)]
        self._heights = structure.story_heights.tolist()
        self._rest = self._sway() if from_rest else [0.0] * len(self._nodes)

    def read(self) -> list[float]:
        sway = [now - rest for now, rest in zip(self._sway(), self._rest, strict=True)]
        return [(sway[n + 1] - sway[n]) / height for n, height in enumerate(self._heights)]

    def _sway(self) -> list[float]:
        return [0.0 if node is None else ops.nodeDisp(node, 1) for node in self._nodes]


class Lookout:
    """Stops a run soon after a component has given way. `gave_way` then finds the very step.

    A look goes through the whole history, so it is taken only as the peak drift grows.
    """

    def __init__(self, recording: Recording) -> None:
        self._recording, self._meter = recording, DriftMeter(recording.structure)
        self._needed = bool(_vital(recording.structure))
        self._drift_at_look, self._rows_at_look = _FIRST_LOOK / _GROWTH, 0
        self._legs = self._rows_read = 0
        self.peak_drift = 0.0  # at the ends of the legs

    def sees_failure(self) -> bool:
        self.peak_drift = max(self.peak_drift, *map(abs, self._meter.read()))
        if self.peak_drift <= self._drift_at_look or not self._needed:
            return False
        rows = self._recording.rows_so_far()
        overdue = rows >= 1.5 * self._rows_at_look + _ROWS_BETWEEN_LOOKS
        if self.peak_drift < _GROWTH * self._drift_at_look and not overdue:
            return False
        self._drift_at_look, self._rows_at_look = self.peak_drift, rows
        return gave_way(self._recording.so_far()) is not None

    def has_reached(self, limit: float) -> bool:
        """Whether a story's drift has. A peak within a leg is found a few legs later."""
        if not _NEAR_LIMIT * limit <= self.peak_drift < limit:
            return self.peak_drift >= limit
        self._legs += 1
        if self._legs % _LEGS_BETWEEN_READS:
            return False
        structure, nodes = self._recording.structure, self._recording.channels[("disp",)]
        moves = nodes.since(self._rows_read) - nodes.first
        self._rows_read += len(moves)
        floors = moves[:, [nodes.spans[floor.node][0] for floor in structure.floors]]
        base = 0.0 if structure.base is None else moves[:, nodes.spans[structure.base][0]]
        return bool((np.abs(structure.story_drift(floors, base)) >= limit).any())

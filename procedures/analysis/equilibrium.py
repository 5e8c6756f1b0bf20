"""The check of every step from its recorded forces, apart from the solver's own test."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from osmodels.component import Component
from osmodels.engine import ops
from osmodels.structure import Structure
from procedures.analysis.recording import FORCES, Recording
from procedures.analysis.spent import TOLERANCE, allowed_mismatch, is_locked, is_spent

_LEAST_SCALE = 0.1  # of the largest force or moment anywhere, for a node that carries little
_ROWS_AT_ONCE, _HINGES_AT_ONCE = 256, 128
_TRAILING = 5  # tolerances, by which an element may briefly pass its hinge's largest force so far
_MEMORY = 3  # steps: damping acts on the tangent of an earlier one

Freedom = tuple[int, int]  # a node, and a direction counted from 1
Fault = tuple[int, str]  # the first row that fails, and how


@dataclass(frozen=True, eq=False)
class Loading:
    """What acts on the nodes besides the elements and gravity.

    Attributes:
        loads: For each freedom, a history of its force, with inertia and damping on mass.
        on_stiffness: Rayleigh's factor in s, for the damping forces that cannot be recorded.
        slack: The unbalanced force in N that is excused for the solver's tolerance.
    """

    loads: Mapping[Freedom, np.ndarray]
    on_stiffness: float = 0.0
    slack: float = 0.0


def first_fault(recording: Recording, loading: Loading | None) -> Fault | None:
    """The first step that is not a solution. With no `loading`, only the hinges are checked."""
    faults = [_hinge_fault(recording)]
    if loading is not None and not recording.structure.solving.hidden_forces:
        faults.append(_node_fault(recording, loading))
    return min(filter(None, faults), default=None)


def shaking(
    recording: Recording, ground: np.ndarray, rayleigh: tuple[float, float], slack: float
) -> Loading | None:
    """The loading of a time history, or None if the model hides its damping."""
    if recording.structure.dynamics.hidden_damping:
        return None
    loads = {}
    for node in recording.channels[("vel",)].spans:
        for dof, mass in enumerate(ops.nodeMass(node), start=1):
            if mass:
                accel, vel = (recording.nodal(kind, [node], dof)[:, 0] for kind in ("accel", "vel"))
                loads[node, dof] = -mass * (accel + rayleigh[0] * vel + ground * (dof == 1))
    return Loading(loads, rayleigh[1], slack)


def _hinge_fault(recording: Recording) -> Fault | None:
    parts = [part for part in recording.structure.components if part.by_statics]
    faults = []
    for start in range(0, len(parts), _HINGES_AT_ONCE):
        some = parts[start : start + _HINGES_AT_ONCE]
        columns = iter(recording.probed([p for c in some for p in (c.force, *c.by_statics)]).T)
        for part in some:
            force, reported = (
                next(columns),
                np.sum([next(columns) for _ in part.by_statics], axis=0),
            )
            if (wrong := _mismatched(recording, part, force, reported)).any():
                text = f"{part.name} does not carry the force that its element reports"
                faults.append((int(wrong.argmax()), text))
    return min(faults, default=None)


def _mismatched(
    recording: Recording, part: Component, force: np.ndarray, reported: np.ndarray
) -> np.ndarray:
    allowed, gap = allowed_mismatch(part), np.abs(reported - force)
    if not (wrong := ~(gap <= allowed)).any():
        return wrong
    turn = recording.probed([part.deformation])[:, 0]
    moves = np.diff([turn, reported], prepend=[turn[:1], reported[:1]])
    # At a kink, a section may trail its element by part of a step, and then catch up.
    change, lasting = np.abs(moves[1]), np.convolve(wrong, [1, 1, 1])[: len(wrong)] == 3
    within_strength = np.abs(reported) <= np.maximum.accumulate(np.abs(force)) + _TRAILING * allowed
    wrong &= lasting | ~(within_strength & (gap <= np.maximum(change, np.roll(change, 1))))
    if part.switch:
        failed = is_spent(force, turn, part.switch.stiffness)
        failed |= is_locked(force, reported, moves, part.stiffness, allowed)
        # In the one step in which a hinge fails, its element may still hold what it had.
        if row := int(failed.argmax()):
            wrong[row] &= abs(reported[row]) > abs(force[row - 1]) + allowed
    return wrong


def _node_fault(recording: Recording, loading: Loading) -> Fault | None:
    joined, forces = _free_groups(recording), recording.channels[FORCES]
    ends = sorted(
        (joined[freedom], column, damped)
        for freedom, column, damped in _element_ends(recording)
        if freedom in joined
    )
    if not ends:
        return None
    equations = {group: number for number, group in enumerate(dict.fromkeys(e[0] for e in ends))}
    every = _Ends([(equations[group], column) for group, column, _ in ends], len(equations))
    damped = _Ends([(equations[g], column) for g, column, on in ends if on], len(equations))
    loads = [
        (equations[joined[f]], p) for f, p in loading.loads.items() if joined.get(f) in equations
    ]
    unstressed = [
        (equations[joined[f]], p) for f, p in _tangent_only(recording) if joined.get(f) in equations
    ]
    turning = np.array([dof == 3 for _, dof in equations])
    at_rest, scale = every.reduce(np.add, forces.first[:, None]), np.zeros(len(equations))
    for first in range(0, len(recording.time), _ROWS_AT_ONCE):
        rows = slice(max(first - _MEMORY, 0), first + _ROWS_AT_ONCE)
        block = forces.block(rows).T
        residual = every.reduce(np.add, block) - at_rest  # gravity balances `at_rest`
        for equation, load in loads:
            residual[equation] -= load[rows]
        largest = np.maximum(block.max(axis=1), -block.min(axis=1))
        scale = np.fmax(scale, every.reduce(np.maximum, largest))
        allowed = TOLERANCE * _not_below_the_rest(scale, turning, recording.structure)
        allowed = allowed[:, None] + 2 * loading.slack
        if loading.on_stiffness:
            changes = np.zeros(residual.shape)
            changes[:, 1:] = damped.reduce(np.add, np.abs(np.diff(block)))
            steps = np.diff(recording.time[rows], prepend=-np.inf)
            for equation, change in unstressed:
                changes[equation] += change[rows]
            allowed = allowed + _damping(changes, steps, loading)
        wrong = ~(np.abs(residual) <= allowed)[:, first - rows.start :]
        if wrong.any():
            row = int(wrong.any(axis=0).argmax())
            node, dof = list(equations)[int(wrong[:, row].argmax())]
            return first + row, _out_of_balance(recording.structure, node, dof)
    return None


class _Ends:
    """The columns of the end forces that meet in each of `count` equations."""

    def __init__(self, ends: list[tuple[int, int]], count: int) -> None:
        columns: dict[int, list[int]] = {}
        for equation, column in ends:
            columns.setdefault(equation, []).append(column)
        # Equations with equally many ends are taken together, far faster than by `reduceat`.
        alike: dict[int, list[int]] = {}
        for equation, own in columns.items():
            alike.setdefault(len(own), []).append(equation)
        self._sets = [(np.array(s), np.transpose([columns[e] for e in s])) for s in alike.values()]
        self._count = count

    def reduce(self, how: np.ufunc, by_column: np.ndarray) -> np.ndarray:
        """A row for each equation, which is zero if it has no ends."""
        result = np.zeros((self._count, *by_column.shape[1:]))
        for equations, columns in self._sets:
            result[equations] = how.reduce(by_column[columns])
        return result


def _tangent_only(recording: Recording) -> Iterator[tuple[Freedom, np.ndarray]]:
    """The changes of force that damping acts on, and that no element reports."""
    for part in recording.structure.components:
        for dof, probe in part.tangent_only:
            force = recording.probed([probe])[:, 0]
            change = np.abs(np.diff(force, prepend=force[0]))
            yield from (((n, dof), change) for n in recording.structure.elements[probe.element])


def _not_below_the_rest(scale: np.ndarray, turning: np.ndarray, structure: Structure) -> np.ndarray:
    force = scale[~turning].max(initial=0.0)
    # Where nothing bends, moments are only rounding, and a lever arm gives them a scale.
    moment = max(scale[turning].max(initial=0.0), 1e-3 * force * structure.height)
    return np.maximum(scale, _LEAST_SCALE * np.where(turning, moment, force))


def _damping(changes: np.ndarray, steps: np.ndarray, loading: Loading) -> np.ndarray:
    """A bound on the forces of damping on stiffness, from the changes of the damped end forces.

    On a steady tangent they are the factor times the rate of the end forces, and Newmark's velocity
    at the end of a step can be twice the mean. Where a hinge yields, they can be a whole change.
    """
    each = changes * (1 + 4 * loading.on_stiffness / steps)
    bound = each.copy()
    for lag in range(1, _MEMORY + 1):
        np.maximum(bound[:, lag:], each[:, :-lag], out=bound[:, lag:])
    return bound


def _out_of_balance(structure: Structure, node: int, dof: int) -> str:
    place = ", ".join(f"{value:.4g}" for value in structure.nodes[node])
    return f"the {'moments' if dof == 3 else 'forces'} on node {node} at ({place}) m do not balance"


def _element_ends(recording: Recording) -> list[tuple[Freedom, int, bool]]:
    """For each recorded end force: where it acts, its column, and whether its element is damped."""
    structure, nodes = recording.structure, recording.channels[("disp",)].spans
    damped, ends = set(structure.damping.elements), []
    for element, span in recording.channels[FORCES].spans.items():
        own = [(n, dof + 1) for n in structure.elements[element] for dof in range(len(nodes[n]))]
        ends += [(at, column, element in damped) for at, column in zip(own, span, strict=True)]
    return ends


def _free_groups(recording: Recording) -> dict[Freedom, Freedom]:
    """For each freedom that no support holds: the first of those that constraints tie it to."""
    places, spans = recording.structure.nodes, recording.channels[("disp",)].spans
    groups = {(n, d + 1): {(n, d + 1)} for n, span in spans.items() for d in range(len(span))}
    held = {(node, dof) for node in spans for dof in ops.getFixedDOFs(node)}
    for node in ops.getConstrainedNodes():
        for other in ops.getRetainedNodes(node):
            for dof in ops.getConstrainedDOFs(node, other):
                pair = (node, dof), (other, dof)
                # Across a rigid arm, moments balance only with the forces' levers.
                if not set(pair) <= groups.keys() or (dof == 3 and places[node] != places[other]):
                    held.update(pair)
                    continue
                merged = groups[pair[0]] | groups[pair[1]]
                groups.update(dict.fromkeys(merged, merged))
    return {freedom: min(group) for freedom, group in groups.items() if held.isdisjoint(group)}

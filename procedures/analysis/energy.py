"""The energy balance of a time history, in the relative form of Uang and Bertero (1990)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from osmodels.component import Component, History
from procedures.analysis.recording import FORCES, Recording
from procedures.presenting import Presented, report

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Parts = Sequence[tuple[Component, History]]

_ROWS_AT_ONCE = 256  # keeps the temporary arrays in the processor's cache


@dataclass(frozen=True, eq=False, kw_only=True)
class Energy(Presented):
    """The energy histories of a run in J, counted from the state under gravity.

    No term is derived from the balance, so `error` is an independent check.

    Attributes:
        time: The time of each step, in s.
        input: The work of the ground motion, in relative terms.
        kinetic: From the velocities relative to the ground.
        damping: The work of viscous damping.
        stored: The elements' work that is neither `hysteretic` nor `gravity`.
        hysteretic: The components' plastic work.
        gravity: The energy of the weight. It is negative as the weight sinks.
        unavailable: Why the histories are NaN. It is empty if they are not.
    """

    time: np.ndarray = field(repr=False)
    input: np.ndarray = field(repr=False)
    kinetic: np.ndarray = field(repr=False)
    damping: np.ndarray = field(repr=False)
    stored: np.ndarray = field(repr=False)
    hysteretic: np.ndarray = field(repr=False)
    gravity: np.ndarray = field(repr=False)
    unavailable: str = ""

    @property
    def error(self) -> float:
        """The largest imbalance at any step, over the largest input energy."""
        if self.unavailable:
            return np.nan
        spent = self.kinetic + self.damping + self.stored + self.hysteretic + self.gravity
        largest = self.input.max()
        return float(np.abs(self.input - spent).max() / largest) if largest > 0 else 0.0

    def table(self) -> "pd.DataFrame":
        """Return the histories in J, indexed by time."""
        import pandas as pd

        return pd.DataFrame(vars(self)).drop(columns="unavailable").set_index("time")

    def plot(
        self, ax: "Axes | None" = None, *, us: bool = False, label: str | None = None
    ) -> "Axes":
        """Draw where the input energy went, and return the axes.

        Args:
            ax: Where to draw. By default a new figure.
            us: Use US customary units.
            label: The run's name in the legend. Its curves then share one color.
        """
        return report.plot_energy(self, ax, us=us, label=label)


def energy_balance(
    recording: Recording,
    masses: dict[int, list[float]],
    ground: np.ndarray,
    rayleigh: tuple[float, float],
    parts: Parts,
) -> Energy:
    """`masses` are nodal, and `ground` is at the recorded times.

    Sums are trapezoidal, under which Newmark's average acceleration conserves energy exactly.
    """
    if why := recording.structure.why_no_energy_balance:
        names = "input", "kinetic", "damping", "stored", "hysteretic", "gravity"
        unknown = {name: np.full(len(ground), np.nan) for name in names}
        return Energy(time=recording.time, unavailable=why, **unknown)
    dt = np.diff(recording.time)
    kinetic, momentum, on_mass = np.zeros(len(ground)), np.zeros(len(dt)), np.zeros(len(dt))
    for dof in (1, 2, 3):
        if nodes := [node for node, values in masses.items() if any(values[dof - 1 : dof])]:
            mass = np.array([masses[node][dof - 1] for node in nodes])
            moves = np.diff(recording.nodal("disp", nodes, dof), axis=0)
            velocity = recording.nodal("vel", nodes, dof)
            kinetic += velocity**2 @ mass / 2
            on_mass += (_mean(velocity) * moves) @ mass
            if dof == 1:
                momentum = moves @ mass
    work, p_delta, on_stiffness = _element_work(recording)
    on_stiffness += _lag(recording, parts)
    hysteretic, sinking = _component_work(len(dt), parts)
    return Energy(
        time=recording.time,
        input=_total(-_mean(ground) * momentum),
        kinetic=kinetic,
        damping=_total(rayleigh[0] * on_mass + rayleigh[1] * on_stiffness / dt),
        stored=_total(work - p_delta - hysteretic + sinking),
        hysteretic=_total(hysteretic),
        gravity=_total(p_delta - sinking),
    )


def _element_work(recording: Recording) -> np.ndarray:
    """For each step: the elements' work, its P-delta part, and Δf·Δu of the damped ones."""
    structure = recording.structure
    forces, nodes = recording.channels[FORCES], recording.channels[("disp",)]
    columns = [0]  # the displacement that each force works through; column 0 is the time
    damped, is_damped = [0.0], set(structure.damping.elements)
    bars, chords = [], []
    for element, ends in structure.elements.items():
        own = [column for node in ends for column in nodes.spans[node]]
        columns += own
        damped += [float(element in is_damped)] * len(own)
        chord = np.subtract(structure.nodes[ends[-1]], structure.nodes[ends[0]])
        if len(ends) == 2 and len(own) == 6 and chord.any():
            bars.append(forces.spans[element].start)
            chords.append(chord)
    at, (dx, dy) = np.array(bars, dtype=int), np.reshape(chords, (-1, 2)).T[:, :, None]
    weights = np.array([np.ones(len(columns)), damped])
    weights[0, 0] = 0.0
    result = np.zeros((3, len(recording.time) - 1))
    for start in range(0, result.shape[1], _ROWS_AT_ONCE):
        rows, steps = slice(start, start + _ROWS_AT_ONCE + 1), slice(start, start + _ROWS_AT_ONCE)
        # Forces are counted from those under gravity, which the gravity loads balance.
        force = forces.block(rows).T - forces.first[:, None]
        move = np.diff(nodes.block(rows).T)[columns]
        before, after = weights @ (force[:, :-1] * move), weights @ (force[:, 1:] * move)
        # End forces that are out of moment balance on the undeformed chord are P-delta.
        couple = force[at + 2] + force[at + 5] + dx * force[at + 4] - dy * force[at + 3]
        turn = dx * (move[at + 4] - move[at + 1]) - dy * (move[at + 3] - move[at])
        result[0, steps] = (before[0] + after[0]) / 2
        result[1, steps] = (1 / (dx**2 + dy**2))[:, 0] @ (_mean(couple.T).T * turn)
        result[2, steps] = after[1] - before[1]
    return result


def _lag(recording: Recording, parts: Parts) -> np.ndarray:
    """What to add to Δf·Δu, since a step is damped on the tangents of the two steps before it."""
    damped, lag = set(recording.structure.damping.elements), np.zeros(len(recording.time) - 1)
    for part, history in parts:
        if part.force.element in damped:
            moves = np.diff(history.deformation)
            with np.errstate(divide="ignore", invalid="ignore"):
                slopes = np.diff(history.force) / moves
            slopes = np.fmax(np.fmin(slopes, part.stiffness), -part.stiffness)
            lag[2:] += (_mean(part.committed_tangents(slopes)) - slopes[2:]) * moves[2:] ** 2
    return lag


def _component_work(steps: int, parts: Parts) -> np.ndarray:
    """For each step: the plastic work, and the part of it that the gravity forces do."""
    work = np.zeros((2, steps))
    for part, history in parts:
        work += part.plastic_work(history)
    return work


def _mean(history: np.ndarray) -> np.ndarray:
    return (history[1:] + history[:-1]) / 2


def _total(increments: np.ndarray) -> np.ndarray:
    return np.concatenate([[0.0], np.cumsum(increments)])

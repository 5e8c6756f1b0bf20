"""Hysteresis loops and their equivalent viscous damping (Jacobsen 1960)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from procedures.presenting import Presented, report
from records.checks import at_least, finite_array
from records.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Loop = Literal["first", "stabilized"]

YIELD_DAMPING = 0.01  # marks the real yield displacement (Rezayibana 2020)
_NOISE = 0.02  # of the largest displacement
_SCATTER = 10  # standard deviations: two samples of one displacement are never so far apart
_MOST_NOISE = 0.25  # of the largest displacement; past this the samples are few, not noisy
_MOST_GAIN = 0.2  # of a loop's range of force: more than cyclic hardening adds at one peak
_SHORTFALL = 0.1  # of a loop's width: a return this short of its peak still closes it
_SAME_AMPLITUDE = 0.05


@dataclass(frozen=True, eq=False, kw_only=True)
class Cycle(Presented):
    """One closed loop, from a peak to the opposite one and back.

    Its units are those of the history: m and N for an analysis.

    Attributes:
        amplitude: Half the distance between the two peaks.
        repeat: 1 for the first loop at this amplitude, 2 for the next, and so on.
        peak_force: The largest force in the loop, of either sign.
        secant_stiffness: The slope between the two peaks.
        energy: The loop's area.
        damping: Jacobsen's equivalent damping ratio. NaN if the secant stiffness is not positive.
        displacement: The displacement at each point of the loop.
        force: The force at each point of the loop.
    """

    amplitude: float
    repeat: int
    peak_force: float
    secant_stiffness: float
    energy: float
    damping: float
    displacement: np.ndarray = field(repr=False)
    force: np.ndarray = field(repr=False)


@dataclass(frozen=True, eq=False)
class Loops(Presented):
    """A force-displacement history and its cycles.

    Attributes:
        displacement: The whole history. It is in m for an analysis.
        force: The whole history. It is in N for an analysis.
        cycles: The closed loops, in order.
        open_cycles: The number of loops that did not close, and were left out.
    """

    displacement: np.ndarray = field(repr=False)
    force: np.ndarray = field(repr=False)
    cycles: tuple[Cycle, ...]
    open_cycles: int = 0

    @property
    def work(self) -> float:
        """The work over the whole history, also between the cycles. In J, for m and N."""
        return _work(self.displacement, self.force)

    def select(self, loop: Loop) -> tuple[Cycle, ...]:
        """Return one cycle for each amplitude.

        Args:
            loop: "first" for the first cycle. "stabilized" for the last, where there are several.
        """
        if loop not in ("first", "stabilized"):
            raise InputError(f'loop is "first" or "stabilized", not {loop!r}')
        if loop == "first":
            return tuple(cycle for cycle in self.cycles if cycle.repeat == 1)
        following = [*(cycle.repeat for cycle in self.cycles[1:]), 1]
        pairs = zip(self.cycles, following, strict=False)
        return tuple(cycle for cycle, after in pairs if cycle.repeat > 1 and after == 1)

    def envelope(self) -> tuple[np.ndarray, np.ndarray]:
        """Find the points that went farther than any before them.

        Returns:
            Their displacements and forces, from the negative side to the positive side.
        """
        x = self.displacement
        sides = [
            np.flatnonzero(np.diff(np.maximum.accumulate(sign * x)) > 1e-6 * np.ptp(x)) + 1
            for sign in (-1, 1)
        ]
        rows = np.concatenate([sides[0][::-1], [0], sides[1]])
        return x[rows], self.force[rows]

    def yield_displacement(self) -> float | None:
        """Interpolate the amplitude at which the first loops' damping last rises through 1%.

        Returns:
            The amplitude, or None if the damping never rises through 1%.
        """
        first = self.select("first")
        for low, high in reversed(list(zip(first, first[1:], strict=False))):
            if low.damping < YIELD_DAMPING <= high.damping:
                ends = (low.damping, high.damping), (low.amplitude, high.amplitude)
                return float(np.interp(YIELD_DAMPING, *ends))
        return None

    def table(self) -> "pd.DataFrame":
        """Return a row for each cycle, with the numbers of `Cycle`."""
        import pandas as pd

        rows = [[getattr(cycle, key) for key in CYCLE_KEYS] for cycle in self.cycles]
        index = pd.RangeIndex(1, len(rows) + 1, name="cycle")
        return pd.DataFrame(rows, columns=list(CYCLE_KEYS), index=index)

    def plot(
        self, ax: "Axes | None" = None, *, us: bool = False, label: str | None = None
    ) -> "Axes":
        """Draw the force against the displacement, which are taken to be in N and m.

        Args:
            ax: Where to draw. By default a new figure.
            us: Show US units.
            label: The curve's name in the legend.

        Returns:
            The axes.
        """
        return report.plot_loops(self, ax, us=us, label=label)


CYCLE_KEYS = ("amplitude", "repeat", "peak_force", "secant_stiffness", "energy", "damping")


def jacobsen(displacement: ArrayLike, force: ArrayLike, *, noise: float | None = None) -> Loops:
    """Find the cycles of a measured history, and ξ = area/(2π·Fm·Δm) of each.

    Args:
        displacement: The samples, in any unit.
        force: The force at each sample, in any unit.
        noise: A reversal no larger than this is not a peak. By default it is 2% of the largest
            displacement, or more if the samples scatter by more. In the displacement's unit.

    Returns:
        The history with its closed loops, in the units that were given.
    """
    x, f = finite_array("displacement", displacement), finite_array("force", force)
    if x.ndim != 1 or x.shape != f.shape or len(x) < 3:
        raise InputError(
            "displacement and force must be two lists of one length, three or more, "
            f"not of shapes {x.shape} and {f.shape}"
        )
    loops = find_loops(x, f, noise_of(x) if noise is None else at_least("noise", noise, 0))
    if not loops.cycles:
        raise InputError(
            "the loop is open: damping needs a history that goes from a peak to the opposite one "
            "and back to the first, as in 0, +Δ, −Δ, +Δ; extend the history"
        )
    if all(cycle.secant_stiffness <= 0 for cycle in loops.cycles):
        raise InputError("the force does not rise with the displacement; check its sign")
    # Noise can turn an elastic loop backward, but only slightly.
    if max(loops.cycles, key=lambda cycle: abs(cycle.energy)).damping < -YIELD_DAMPING:
        raise InputError(
            "the loops run backward, and give out energy; check that the displacement comes "
            "before the force, and that both are in the order of time"
        )
    return loops


def noise_of(x: np.ndarray) -> float:
    """The largest reversal of a measured displacement that is not a peak."""
    largest = float(np.abs(x).max())
    # Fourth differences take out the motion, and leave 70 times the variance of white noise.
    typical = float(np.median(np.abs(np.diff(x, 4)))) if len(x) > 4 else 0.0
    scatter = _SCATTER * typical / (0.6745 * math.sqrt(70))
    # Small loops of few samples also look like scatter, but they stay near the origin.
    peaks = x[turning_points(x, least := _NOISE * largest)]
    stutters = (np.abs(np.diff(peaks)) < scatter) & (np.abs(peaks[1:]) > scatter)
    return scatter if stutters.any() and scatter < _MOST_NOISE * largest else least


def find_loops(x: np.ndarray, f: np.ndarray, noise: float) -> Loops:
    """As `jacobsen`, for checked arrays, which need not hold any cycle."""
    turns = turning_points(x, noise)
    path = np.array([x, f])
    returns = (np.abs(path[:, -1] - path[:, 0]) <= _NOISE * np.ptp(path, axis=1)).all()
    # The start is no peak if it is at rest, or if the end runs on into it without turning.
    if turns and (
        x[turns[0]] * np.sign(x[turns[1]]) > -0.5 * abs(x[turns[1]])
        or (returns and len(turns) % 2 == 0)
    ):
        turns = turns[1:]
    if returns and len(turns) > 1:
        # It ends where it began, so its start completes its last loop.
        path = np.hstack([path, path[:, : turns[0] + 1]])
        turns = [*turns[: len(turns) - len(turns) % 2], path.shape[1] - 1]
    traces = [_closed(path, *turns[at : at + 3]) for at in range(0, len(turns) - 2, 2)]
    closed = [trace for trace in traces if trace is not None and not _gains(trace)]
    return Loops(x, f, measure(closed), len(turns) // 2 - len(closed))


def turning_points(x: np.ndarray, noise: float) -> list[int]:
    """The rows of the alternating extremes that are more than `noise` apart, ends included."""
    values = x.tolist()
    turns: list[int] = []
    low = high = direction = 0
    for row, value in enumerate(values):
        low, high = row if value < values[low] else low, row if value > values[high] else high
        if direction <= 0 and value - values[low] > noise:
            turns.append(low)
            direction, high = 1, row
        elif direction >= 0 and values[high] - value > noise:
            turns.append(high)
            direction, low = -1, row
    return [*turns, high if direction > 0 else low] if turns else []


def _closed(path: np.ndarray, peak: int, opposite: int, following: int) -> np.ndarray | None:
    """The trace from `peak` until it is regained, or None if it is not."""
    x = path[0]
    regained = (x[opposite : following + 1] - x[opposite]) / (x[peak] - x[opposite])
    if regained.max() < 1 - _SHORTFALL:
        return None
    if regained.max() <= 1:
        return path[:, peak : opposite + int(regained.argmax()) + 1]
    past = int(np.argmax(regained > 1))
    share = (1 - regained[past - 1]) / (regained[past] - regained[past - 1])
    before, after = path[:, opposite + past - 1], path[:, opposite + past]
    return np.column_stack([path[:, peak : opposite + past], before + share * (after - before)])


def _gains(trace: np.ndarray) -> bool:
    """Whether it ends at a far higher force, as it does if it began part of the way down a leg."""
    x, f = trace
    return bool((f[-1] - f[0]) * np.sign(x[0] - x.mean()) > _MOST_GAIN * np.ptp(f))


def measure(traces: Sequence[np.ndarray], same: float = _SAME_AMPLITUDE) -> tuple[Cycle, ...]:
    """Each trace is a row of displacements, which starts at a peak, over a row of forces.

    Amplitudes within a share `same` of the first of a series are repeats of it.
    """
    cycles: list[Cycle] = []
    for x, f in traces:
        opposite = int(np.abs(x - x[0]).argmax())
        amplitude = float(abs(x[0] - x[opposite]) / 2)
        secant = float((f[0] - f[opposite]) / (x[0] - x[opposite]))
        energy = _work(np.append(x, x[0]), np.append(f, f[0]))
        if abs(energy) < 1e-7 * abs(secant) * amplitude**2:  # rounding, in an elastic loop
            energy = 0.0
        repeat = cycles[-1].repeat if cycles else 0
        if repeat and not math.isclose(amplitude, cycles[-repeat].amplitude, rel_tol=same):
            repeat = 0
        cycle = Cycle(
            amplitude=amplitude,
            repeat=repeat + 1,
            peak_force=float(np.abs(f).max()),
            secant_stiffness=secant,
            energy=energy,
            damping=energy / (2 * math.pi * secant * amplitude**2) if secant > 0 else math.nan,
            displacement=x,
            force=f,
        )
        cycles.append(cycle)
    return tuple(cycles)


def _work(x: np.ndarray, f: np.ndarray) -> float:
    return float((f[1:] + f[:-1]) @ np.diff(x) / 2)

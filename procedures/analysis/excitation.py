"""The time steps, and the ground motion as the analysis sees it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count, groupby, islice, pairwise
from statistics import harmonic_mean

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from osmodels.structure import Dynamics
from procedures.analysis.damping import rayleigh_factors
from procedures.analysis.modal import Modes
from records.record import Record

_STEPS_IN_FIRST_PERIOD, _STEPS_IN_LAST_PERIOD = 60, 12
_MASS_THAT_MATTERS = 0.95
_LONGEST_STEP = 0.02
_DRIFT_ERROR = 0.05  # in the whole history; a peak is then out by about a fifth of that
_MOST_REFINEMENT = 4
# Yielding damps the first mode, which leaves the higher ones a larger share of the drift.
_YIELDING_DAMPING, _LEAST_DAMPING = 0.15, 0.01
_STEPS_BETWEEN_CHECKS = 25
# A stretch of 24 chosen steps may be taken in so many instead.
_STRETCH, _COUNTS = 24, (24, 16, 12, 8, 6, 4, 3, 2)
_ACCELERATION_SLACK = 3  # times a drift's error, as the highest modes are in a floor's acceleration
_SAMPLES = 8  # of an envelope, in each stretch


@dataclass(frozen=True)
class _Allowance:
    """What a longer step may do to a linear response. Errors are shares of its peak.

    Attributes:
        error: While the peak is still to come. It grows as the fourth power of the fall after it.
        error_in_tail: The most that it grows to.
        memory: The error is followed for so many first periods.
        fewest_steps: In the first period. Fewer would move an RC frame's residual drift.
        strong: Above this share of a peak, yielding needs the chosen step, whatever the error.
    """

    error: float
    error_in_tail: float
    memory: float
    fewest_steps: float
    strong: float


def _allowance(dynamics: Dynamics) -> _Allowance:
    """A system's own error holds to the end, as a part that snaps taut may set a peak late."""
    own = dynamics.step_error
    return _Allowance(own, own, 6, 14, math.inf) if own else _Allowance(0.02, 0.15, 1, 25, 0.8)


@dataclass(frozen=True, eq=False)
class Plan:
    """The steps of a time history.

    Attributes:
        ground: Acceleration in m/s², one chosen step apart, without what longer steps would alias.
        legs: The times at which to look for collapse, each with the number of steps to it.
        shortest: The shortest step, in s.
    """

    ground: np.ndarray
    legs: list[tuple[float, int]]
    shortest: float


def plan_steps(modes: Modes, record: Record, dt: float, steps: int, *, vary: bool) -> Plan:
    """Cover `steps` of `dt`. With `vary`, longer steps are taken where little depends on it.

    Each event of a sequence is planned as if it were alone, from the step nearest to its start.
    """
    vary &= bool(modes.structure.dynamics.step_error or not modes.structure.dynamics.longest_step)
    starts = [round(event.start / dt) for event in record.events]
    ground, legs, shortest = np.zeros(steps + 1), [], math.inf
    for event, start, end in zip(record.events, starts, [*starts[1:], steps], strict=True):
        if (end := min(end, steps)) > start:
            sampled = sample_ground(event.record, dt, end - start)
            alone = _checked_plan(modes, sampled, dt) if vary else _even_plan(sampled, dt)
            ground[start + 1 : end + 1] = alone.ground[1:]
            legs += [(start * dt + time, number) for time, number in alone.legs]
            shortest = min(shortest, alone.shortest)
    return Plan(ground, legs, shortest)


def choose_step(modes: Modes, record: Record) -> float:
    """The longest step that resolves the periods that matter, and passes an error check."""
    return min(_step_for(modes, event.record) for event in record.events)


def _step_for(modes: Modes, record: Record) -> float:
    enough = np.searchsorted(np.cumsum(modes.mass_ratio), _MASS_THAT_MATTERS)
    limit = min(
        modes.periods[0] / _STEPS_IN_FIRST_PERIOD,
        modes.periods[: enough + 1][-1] / _STEPS_IN_LAST_PERIOD,
        modes.structure.dynamics.longest_step or math.inf,
        _LONGEST_STEP,
    )
    steps = list(islice(_steps_within(limit, record.dt), 64))
    steps = [step for step in steps if step >= steps[0] / _MOST_REFINEMENT]
    # Neighbors are up to half apart, which is a lot to pay for a check that one just fails.
    steps = sorted([*steps, *map(harmonic_mean, pairwise(steps))], reverse=True)
    error = _drift_error(modes, record)
    return next((step for step in steps if error(step) <= _DRIFT_ERROR), steps[-1])


def _steps_within(limit: float, dt: float) -> Iterator[float]:
    """Ever shorter steps that keep in time with a record's samples, `dt` apart."""
    for halves in range(math.floor(2 * limit / dt + 1e-9), 1, -1):
        yield halves * dt / 2
    if limit >= 2 * dt / 3:
        yield 2 * dt / 3
    for parts in count(max(math.ceil(dt / limit - 1e-9), 2)):
        yield dt / parts


def _linear_response(
    modes: Modes, ground: np.ndarray, dt: float, *, yielding: bool, accelerations: bool = False
) -> Callable[[float], np.ndarray]:
    """The spectra of the linear story drifts as a step would find them; exact for a step of 0.

    With `accelerations`, rows for the floors' absolute accelerations follow.

    Newmark's method answers a frequency ω as if it were (2/dt)·tan(ω·dt/2). That puts lightly
    damped higher modes out of phase, by an amount that depends on how much a record excites them.
    """
    omega = 2 * np.pi * np.fft.rfftfreq(len(ground), dt)
    natural = 2 * np.pi / modes.periods[:, None]
    felt = omega <= 2 * natural[-1]
    omega, spectrum = omega[felt], np.fft.rfft(ground)[felt]
    on_mass, on_stiffness = rayleigh_factors(modes)
    damping = np.maximum(on_mass + on_stiffness * natural**2, 2 * _LEAST_DAMPING * natural)
    if yielding:
        damping[0] = 2 * _YIELDING_DAMPING * natural[0]
    drifts = modes.structure.story_drift(modes.shapes).T * modes.participation

    def response(step: float) -> np.ndarray:
        seen = 2 / step * np.tan(np.minimum(omega * step / 2, 1.57)) if step else omega
        modal = spectrum / (natural**2 - seen**2 + 1j * damping * seen)
        if not accelerations:
            return drifts @ modal
        floors = spectrum + (modes.shapes.T * modes.participation) @ modal * seen**2
        return np.concatenate([drifts @ modal, floors])

    return response


def _drift_error(modes: Modes, record: Record) -> Callable[[float], float]:
    """A step's error in the linear drift history, in root mean square, over that history."""
    response = _linear_response(modes, record.acceleration, record.dt, yielding=True)
    exact = response(0.0)
    largest = np.linalg.norm(exact, axis=1).max()

    def error(dt: float) -> float:
        size = np.linalg.norm(response(dt) - exact, axis=1).max()
        return float(size / largest) if largest else 0.0

    return error


def _checked_plan(modes: Modes, ground: np.ndarray, dt: float) -> Plan:
    """Each stretch takes the longest step whose error, then and for a while, is small enough."""
    steps, period = len(ground) - 1, float(modes.periods[0])
    allowed = _allowance(modes.structure.dynamics)
    counts = [n for n in _COUNTS if _STRETCH / n <= max(period / allowed.fewest_steps / dt, 1)]
    errors, reached = _stretch_errors(modes, ground, dt, [_STRETCH / n * dt for n in counts])
    to_come = np.maximum.accumulate(reached[::-1])[::-1]
    errors *= np.maximum(to_come**4 / allowed.error, 1 / allowed.error_in_tail)
    errors[1:, reached > allowed.strong] = np.inf
    ahead = math.ceil(allowed.memory * period / (_STRETCH * dt))
    errors = sliding_window_view(np.pad(errors, ((0, 0), (0, ahead))), ahead + 1, axis=1).max(2)
    chosen = np.take(counts, np.logical_and.accumulate(errors <= 1).sum(axis=0) - 1).tolist()
    smooth = {n: _without_aliases(ground, n / _STRETCH) for n in set(chosen) - {_STRETCH}}
    seen, legs = ground.copy(), []
    for start, n in zip(range(0, steps, _STRETCH), chosen, strict=True):
        end = min(start + _STRETCH, steps)
        seen[start + 1 : end + 1] = smooth.get(n, ground)[start + 1 : end + 1]
        legs.append((end * dt, math.ceil(n * (end - start) / _STRETCH)))
    return Plan(seen, _joined(legs), _STRETCH / max(chosen) * dt)


def _joined(legs: list[tuple[float, int]]) -> list[tuple[float, int]]:
    """Stretches of few steps share a leg, since a look between legs costs as much as a step."""
    joined: list[tuple[float, int]] = []
    for _, same in groupby(legs[:-1], lambda leg: leg[1]):
        ends, counts = zip(*same, strict=True)
        most = _STRETCH // counts[0]
        groups = (ends[at : at + most] for at in range(0, len(ends), most))
        joined += [(group[-1], len(group) * counts[0]) for group in groups]
    return [*joined, legs[-1]]  # the last may be a part of a stretch


def _stretch_errors(
    modes: Modes, ground: np.ndarray, dt: float, steps: list[float]
) -> tuple[np.ndarray, np.ndarray]:
    """For each of `steps` and each stretch: how far it moves a linear response, over its peak.

    It is the worse of an elastic and a yielding structure, beside the first of `steps`. With it
    comes, for each stretch, the largest share of its peak that any response reaches there.
    """
    stretches = math.ceil((len(ground) - 1) / _STRETCH)
    # Rest follows the record, so that the ringing at its end does not wrap around to its start.
    padded = 64 * math.ceil((stretches + 30 * modes.periods[0] / (_STRETCH * dt)) / 64)
    ground = np.pad(ground, (0, padded * _STRETCH - len(ground)))

    def envelope(spectra: np.ndarray) -> np.ndarray:
        size = np.abs(np.fft.ifft(spectra, padded * _SAMPLES))
        end = stretches * _SAMPLES
        return np.maximum.reduce([size[:, first:end:_SAMPLES] for first in range(_SAMPLES)])

    errors, reached = np.zeros((len(steps), stretches)), np.zeros(stretches)
    for yielding in (False, True):
        response = _linear_response(modes, ground, dt, yielding=yielding, accelerations=True)
        finest = response(steps[0])
        sizes, stories = envelope(finest), len(finest) // 2
        peaks = np.maximum(sizes.max(axis=1, keepdims=True), np.finfo(float).tiny)
        reached = np.maximum(reached, (sizes / peaks).max(axis=0))
        peaks[stories:] *= _ACCELERATION_SLACK
        for row, step in zip(errors[1:], steps[1:], strict=True):
            np.maximum(row, (envelope(response(step) - finest) / peaks).max(axis=0), out=row)
    return errors, reached


def _even_plan(ground: np.ndarray, dt: float) -> Plan:
    marks = [*range(0, len(ground) - 1, _STEPS_BETWEEN_CHECKS), len(ground) - 1]
    return Plan(ground, [(after * dt, after - before) for before, after in pairwise(marks)], dt)


def sample_ground(record: Record, dt: float, steps: int) -> np.ndarray:
    """Ground acceleration at `steps` + 1 times, `dt` apart; zero at rest and after the record."""
    acceleration = np.append(record.acceleration, 0.0)
    if dt > 1.001 * record.dt:
        acceleration = _without_aliases(acceleration, record.dt / dt)
    times = np.arange(len(acceleration)) * record.dt
    ground = np.interp(np.arange(steps + 1) * dt, times, acceleration, right=0.0)
    ground[0] = 0.0
    return ground


def _without_aliases(acceleration: np.ndarray, cutoff: float) -> np.ndarray:
    """Remove what a longer step would mistake for slow shaking; `cutoff` is over Nyquist's."""
    reach = math.ceil(8 / cutoff)
    taps = np.sinc(cutoff * np.arange(-reach, reach + 1)) * np.blackman(2 * reach + 1)
    return np.convolve(acceleration, taps / taps.sum())[reach:]

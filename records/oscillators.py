"""Many single-degree-of-freedom oscillators under one record."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from records import checks
from records.checks import Array
from records.errors import InputError
from records.record import GRAVITY, Record
from records.showing import Numbers, Shown, listed

Rule = Literal["elastic", "elastic-plastic", "bilinear", "peak-oriented", "flag-shaped"]

STEPS_PER_PERIOD = 50
_SHORTEST_PERIOD = 0.001
_MOST_OSCILLATORS = 1_000_000
_MOST_STEPS = 200_000_000  # of one oscillator
# Steps of one block that take about a millisecond: less than this is not worth a thread.
_STEPS_PER_TASK = 50_000


@dataclass(frozen=True, eq=False)
class OscillatorResponse(Shown):
    """Peaks and energies, one for each oscillator.

    Where a softening oscillator has lost all its strength, `sd` is infinite and energies are NaN.

    Attributes:
        period: The elastic period, in s.
        strength_g: The yield force over the weight.
        sd: The peak displacement, in m.
        hysteretic_energy: The energy dissipated by yielding, in J/kg.
        input_energy: The relative input energy, in J/kg.
    """

    period: Array
    strength_g: Array
    sd: Array
    hysteretic_energy: Array
    input_energy: Array

    @property
    def yield_displacement(self) -> Array:
        """The displacement at first yield, in m."""
        return self.strength_g * GRAVITY * (self.period / (2 * np.pi)) ** 2

    @property
    def ductility(self) -> Array:
        """The peak displacement over the yield displacement."""
        return self.sd / self.yield_displacement

    @property
    def gamma(self) -> Array:
        """√(EH/m)/(ω·D): how much cycling goes with the peak (Fajfar 1992)."""
        return np.sqrt(self.hysteretic_energy) * self.period / (2 * np.pi * self.sd)

    @property
    def collapsed(self) -> NDArray[np.bool_]:
        """Whether each oscillator lost all its strength."""
        return np.isinf(self.sd)

    def _main_numbers(self) -> Numbers:
        yields = bool(np.isfinite(self.strength_g).any())
        return {
            "oscillators": str(np.size(self.sd)),
            "collapsed": str(np.count_nonzero(self.collapsed) or ""),
            "period": listed(np.ravel(self.period), " s"),
            "strength": listed(np.ravel(self.strength_g), " g") * yields,
            "peak displacement": listed(1e3 * np.ravel(self.sd), " mm"),
            "ductility": listed(np.ravel(self.ductility)) * yields,
        }


def oscillator_response(
    record: Record,
    periods: ArrayLike,
    strength_g: ArrayLike | None = None,
    *,
    rule: Rule = "bilinear",
    damping: ArrayLike = 0.05,
    hardening: ArrayLike = 0.0,
    flag_height: ArrayLike | None = None,
) -> OscillatorResponse:
    """Run one oscillator for each element of the numeric arguments, broadcast together.

    Args:
        record: The ground motion.
        periods: The elastic periods, in s.
        strength_g: The yield force over the weight. The elastic rule needs none.
        rule: "elastic", "elastic-plastic", "bilinear", "peak-oriented" or "flag-shaped".
        damping: The ratio to critical damping at the elastic period. The coefficient is constant.
        hardening: The post-yield over the elastic stiffness. It may be negative.
        flag_height: For the flag-shaped rule, the drop from the loading to the unloading branch
            over the yield force, from 0 to 1.

    Returns:
        Peaks and energies, in arrays of the broadcast shape.
    """
    return respond(record, periods, strength_g, rule, damping, hardening, flag_height)


def respond(
    record: Record,
    periods: ArrayLike,
    strength_g: ArrayLike | None,
    rule: Rule,
    damping: ArrayLike,
    hardening: ArrayLike,
    flag_height: ArrayLike | None,
    energies: bool = True,
) -> OscillatorResponse:
    """`oscillator_response`; a search that needs only peaks runs faster without `energies`."""
    if strength_g is None and rule != "elastic":
        raise InputError(f"The {rule} rule needs strength_g, the yield force over the weight.")
    alpha, beta = _rule_parameters(rule, hardening, flag_height)
    arguments = (
        checks.array_at_least("period", periods, _SHORTEST_PERIOD),
        checks.positive_array("strength_g", 1.0 if strength_g is None else strength_g),
        checks.damping_ratios(damping),
        alpha,
        beta,
    )
    try:
        views = np.broadcast_arrays(*arguments)
    except ValueError:
        raise InputError(
            "periods, strength_g, damping, hardening and flag_height have shapes "
            f"{', '.join(str(argument.shape) for argument in arguments)}, which do not match. "
            "For every pairing, give one as a column: periods[:, None]."
        ) from None
    checks.require_few("oscillators", views[0].size, _MOST_OSCILLATORS)
    period, strength, ratio, alpha, beta = map(np.array, views)
    steps = STEPS_PER_PERIOD * record.duration / period.min(initial=np.inf)
    checks.require_few(
        "steps", steps, _MOST_STEPS, "Check the record's dt and the shortest period."
    )
    flat = (array.ravel() for array in (period, strength * GRAVITY, ratio, alpha, beta))
    ductility, dissipated, supplied = _run(record, rule, energies, *flat).reshape(3, *period.shape)

    # A falling backbone reaches zero force at a ductility of 1 − 1/α.
    collapsed = (alpha < 0) & ~(-alpha * (np.minimum(ductility, 1e100) - 1) < 1)
    yield_force = strength * GRAVITY
    yield_displacement = yield_force * (period / (2 * np.pi)) ** 2
    dissipated = np.where((ductility > 1) & (alpha < 1), np.maximum(dissipated, 0), 0)
    return OscillatorResponse(
        period,
        np.full_like(strength, np.inf) if strength_g is None else strength,
        np.where(collapsed, np.inf, ductility) * yield_displacement,
        np.where(collapsed | (not energies), np.nan, dissipated) * yield_force * yield_displacement,
        np.where(collapsed | (not energies), np.nan, supplied) * yield_displacement,
    )


def _rule_parameters(
    rule: str, hardening: ArrayLike, flag_height: ArrayLike | None
) -> tuple[Array, Array]:
    if rule not in get_args(Rule):
        raise InputError(f'There is no rule "{rule}". Choose from {", ".join(get_args(Rule))}.')
    alpha = checks.finite_array("hardening", hardening)
    if (np.abs(alpha) >= 1).any():
        raise InputError("hardening is a ratio between -1 and 1. For 2%, give 0.02.")
    if rule in ("elastic", "elastic-plastic") and alpha.any():
        raise InputError(f'The {rule} rule has no hardening. Use rule="bilinear".')
    if (rule == "flag-shaped") != (flag_height is not None):
        raise InputError('Give flag_height with rule="flag-shaped", and with no other rule.')
    beta = checks.array_at_least("flag_height", 0 if flag_height is None else flag_height, 0)
    if (beta > 1).any():
        raise InputError(f"flag_height must be at most 1 to re-center, not {beta.max():g}.")
    return (alpha + 1 if rule == "elastic" else alpha), beta


def _run(
    record: Record,
    rule: Rule,
    energies: bool,
    period: Array,
    strength: Array,
    damping: Array,
    alpha: Array,
    beta: Array,
) -> Array:
    """Rows of ductility, dissipated energy over Fy·Dy, and input energy over m·Dy."""
    from records import kernel as k

    substeps = _substeps(record.dt / period)
    angle = 2 * np.pi * record.dt / (period * substeps)
    root = np.exp(-damping * angle)
    half_turn = np.sin(angle * np.sqrt(1 - damping**2) / 2)
    start = {
        k.DECAY: root**2,
        k.GAIN: (1 - root) ** 2 + 4 * root * half_turn**2,
        k.PER_STRENGTH: 1 / strength,
        k.HARDENING: alpha,
        k.FLAG_HEIGHT: beta,
    }
    code = {"flag-shaped": k.FLAG, "peak-oriented": k.PEAK_ORIENTED}.get(rule, k.BILINEAR)

    # The oscillators of a block share a step, so each step gets blocks of its own.
    place = np.empty(period.size, np.int64)
    spans: list[tuple[int, int, int]] = []
    total = 0
    for count in np.unique(substeps)[::-1].tolist():
        members = np.flatnonzero(substeps == count)
        place[members] = total * k.LANES + np.arange(members.size)
        end = total - (-members.size // k.LANES)
        size = max(1, _STEPS_PER_TASK // (count * record.npts))
        spans += [(first, min(first + size, end), count) for first in range(total, end, size)]
        total = end
    block, lane = np.divmod(place, k.LANES)
    blocks = _aligned_zeros(total, k.ROWS * k.LANES)
    blocks[:, k.REACH_UP : k.REACH_UP + k.LANES] = 1
    blocks[:, k.REACH_DOWN : k.REACH_DOWN + k.LANES] = -1
    for row, values in start.items():
        blocks[block, row + lane] = values

    load = -record.acceleration

    def run_span(span: tuple[int, int, int]) -> None:
        first, last, count = span
        k.integrate(blocks[first:last], load, count, code, energies)

    steps = record.npts * sum((last - first) * count for first, last, count in spans)
    threads = min(_thread_count(), len(spans), steps // _STEPS_PER_TASK)
    if threads > 1:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(run_span, spans))
    else:
        for span in spans:
            run_span(span)

    peak, force, spring_work, load_work = (
        blocks[block, row + lane] for row in (k.PEAK, k.F, k.SPRING_WORK, k.LOAD_WORK)
    )
    with np.errstate(over="ignore", invalid="ignore"):  # Collapsed oscillators run away.
        return np.array([peak, (spring_work - force**2) / 2, load_work / 2])


def _substeps(periods_per_sample: Array) -> NDArray[np.int64]:
    """Steps per sample, from 1, 2, 3, 4, 6, 8, 12...: few choices keep the blocks full."""
    needed = np.maximum(np.ceil(STEPS_PER_PERIOD * periods_per_sample - 1e-9), 1)
    power = 2 ** np.ceil(np.log2(needed))
    return np.where(needed <= 0.75 * power, 0.75 * power, power).astype(np.int64)


def _aligned_zeros(rows: int, columns: int) -> Array:
    """Zeros that start on a cache line, so that no vector straddles two."""
    memory = np.zeros(rows * columns + 8)
    skip = -memory.ctypes.data % 64 // 8
    return memory[skip : skip + rows * columns].reshape(rows, columns)


def _thread_count() -> int:
    from numba import config

    return int(config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]

"""The compiled time stepping of a `Sketch`.

The floors move by the central difference. In each step the springs then take turns to give up the
force that their laws do not allow (Gauss-Seidel). No matrix is formed or factored.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import njit

from osmodels.sketch import Corners, Spring

_SWEEPS, _TOLERANCE = 12, 2e-3  # the tolerance is a share of a spring's first force
_SLIP_ENDS = 0.5  # of the peak's plastic deformation
_VAST = 1e30
_INLINED: dict[str, Any] = {
    "forceinline": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
_part = njit(**_INLINED, error_model="numpy")

# Five lines, each as its force at no deformation and its slope. A side is as if it were positive.
_ENVELOPE, _RELOADING = ("first", "second", "last"), ("slip", "reload")
_SIDE = np.dtype([(name, float) for name in (
    *_ENVELOPE, *_RELOADING, *(f"{line}_slope" for line in (*_ENVELOPE, *_RELOADING)),
    "strength", "left", "fall", "floor", "peak", "ultimate", "fatal",
)])  # fmt: skip
_SPRING = np.dtype([(name, float) for name in (
    "stiffness", "unloading", "softens", "pinching", "capacity", "only_cap", "dissipated",
    "counted", "sign", "force", "deformation", "plastic", "trial_force", "trial_deformation",
)])  # fmt: skip


def packed(springs: Sequence[Spring]) -> tuple[np.ndarray, np.ndarray]:
    """The springs and their two sides, unstrained."""
    table, sides = np.zeros(len(springs), _SPRING), np.zeros((len(springs), 2), _SIDE)
    for row, both, spring in zip(table, sides, springs, strict=True):
        row["stiffness"] = row["unloading"] = spring.stiffness
        row["softens"], row["capacity"] = spring.unloading_share, spring.energy_capacity
        row["pinching"], row["only_cap"] = spring.pinching or 0.0, spring.only_cap_deteriorates
        row["sign"] = 1.0
        for side, corners in zip(both, spring.corners, strict=True):
            _pack_side(side, corners)
        both["ultimate"], both["fatal"] = spring.ultimate, spring.fatal
    return table, sides


def _pack_side(side: np.void, corners: Corners) -> None:
    at, force = np.transpose(corners)
    slopes = np.diff(force) / np.diff(at)
    lines = np.transpose([force[1:] - slopes * at[1:], slopes]).tolist()
    for name, line in zip(_ENVELOPE, [lines[0]] * (3 - len(lines)) + lines, strict=True):
        side[name], side[f"{name}_slope"] = line
    side["slip"] = side["reload"] = _VAST
    side["fall"], side["floor"] = (slopes[-1], force[-1]) if slopes[-1] < 0 else (0.0, -_VAST)
    side["strength"], side["peak"], side["left"] = force[0], at[0], 1.0


@_part
def _envelope(side: np.void, at: float) -> tuple[float, float]:
    first = side["first"] + side["first_slope"] * at
    second = side["second"] + side["second_slope"] * at
    last = side["last"] + side["last_slope"] * at
    force, slope = (
        (first, side["first_slope"]) if first < second else (second, side["second_slope"])
    )
    if last < force:
        force, slope = last, side["last_slope"]
    return (force, slope) if force > side["floor"] else (side["floor"], 0.0)


@_part
def _law(spring: np.void, side: np.void, deformation: float) -> tuple[float, float]:
    """The force and the slope. In the step in which a force changes its sign, it is not bounded."""
    sign = spring["sign"]
    trial = sign * (spring["force"] + spring["unloading"] * (deformation - spring["deformation"]))
    bound, slope = _envelope(side, sign * deformation)
    slip = side["slip"] + side["slip_slope"] * sign * deformation
    reload = side["reload"] + side["reload_slope"] * sign * deformation
    if max(slip, reload) < bound:
        bound, slope = (
            (slip, side["slip_slope"]) if slip > reload else (reload, side["reload_slope"])
        )
    if trial <= max(bound, 0.0):
        return sign * trial, spring["unloading"]
    return sign * max(bound, 0.0), max(slope, 0.0)


@_part
def _turn(spring: np.void, side: np.void) -> None:
    """The force has changed its sign, and `side` is now ahead."""
    lost = spring["dissipated"] - spring["counted"]
    spring["counted"] = spring["dissipated"]
    if lost >= spring["capacity"] - spring["dissipated"]:
        spring["force"] = spring["unloading"] = 0.0
        return
    kept = 1 - max(lost, 0.0) / (spring["capacity"] - spring["dissipated"])
    side["last"] *= kept
    if not spring["only_cap"]:
        side["first"], side["first_slope"] = kept * side["first"], kept * side["first_slope"]
        side["second"], side["second_slope"] = kept * side["second"], kept * side["second_slope"]
        side["left"] *= kept
    if not spring["pinching"]:
        if kept < 1 and side["strength"] > side["floor"] > 0:  # the fall flattens, as in `IMKBilin`
            over = max(side["left"] * side["strength"] - side["floor"], 0.0)
            side["last_slope"] = side["fall"] * over / (side["strength"] - side["floor"])
        return
    zero = spring["sign"] * (spring["deformation"] - spring["force"] / spring["unloading"])
    peak = side["peak"]
    target = max(_envelope(side, peak)[0], 0.0)
    straight = target / max(peak - zero, target / spring["stiffness"], 1e-9)
    corner = _SLIP_ENDS * (peak - target / spring["stiffness"])
    slip = reload = straight
    if corner > zero:
        slip = spring["pinching"] * straight
        reload = (target - slip * (corner - zero)) / (peak - corner)
    side["slip"], side["slip_slope"] = -slip * zero, slip
    side["reload"], side["reload_slope"] = target - reload * peak, reload


@_part
def _commit(spring: np.void, up: np.void, down: np.void) -> bool:
    """Whether the structure falls."""
    force, deformation = spring["trial_force"], spring["trial_deformation"]
    side, ahead = down if spring["sign"] < 0 else up, spring["sign"] * deformation
    slid = (deformation - spring["deformation"]) * spring["unloading"] - force + spring["force"]
    if abs(slid) > 1e-9 * side["strength"]:
        spring["dissipated"] += (force + spring["force"]) / 2 * slid / spring["unloading"]
        side["peak"] = max(side["peak"], ahead)
        if spring["softens"]:
            left = 1 - spring["softens"] * spring["dissipated"] / spring["capacity"]
            if ahead > 0 and abs(force) <= side["floor"]:
                left = 0.5  # as in `IMKBilin`
            left = max(left, 0.05)
            spring["unloading"] = min(spring["unloading"], left * spring["stiffness"])
    spring["force"], spring["deformation"] = force, deformation
    if ahead >= side["ultimate"]:
        spring["force"] = spring["unloading"] = 0.0
    elif force * spring["sign"] < 0:
        spring["sign"] = -spring["sign"]
        _turn(spring, down if spring["sign"] < 0 else up)
    return bool(deformation >= up["fatal"] or -deformation >= down["fatal"])


@_part
def _relax(
    springs: np.ndarray, sides: np.ndarray, forces: np.ndarray, floors: np.ndarray,
    coupling: np.ndarray, restraint: np.ndarray,
) -> bool:  # fmt: skip
    """Give each spring one turn. Whether all were content."""
    content = True
    for i in range(len(springs)):
        spring = springs[i]
        side = sides[i, 1 if spring["sign"] < 0 else 0]
        deformation = spring["plastic"] + forces[i] / spring["stiffness"]
        allowed, slope = _law(spring, side, deformation)
        spring["trial_force"], spring["trial_deformation"] = allowed, deformation
        excess = forces[i] - allowed
        if abs(excess) <= _TOLERANCE * side["strength"]:
            continue
        content, own = False, restraint[i, i]
        slide = excess / (own + slope * (1 - own / spring["stiffness"]))
        spring["plastic"] += slide
        for j in range(len(springs)):
            forces[j] -= restraint[i, j] * slide
        for j in range(len(floors)):
            floors[j] -= coupling[j, i] * slide
    return content


@njit(cache=True, nogil=True, error_model="numpy")
def peak_drift(
    springs: np.ndarray, sides: np.ndarray, forces: np.ndarray,
    stiffness: np.ndarray, coupling: np.ndarray, restraint: np.ndarray,
    masses: np.ndarray, heights: np.ndarray, on_mass: float, on_stiffness: float,
    ground: np.ndarray, dt: float, limit: float,
) -> float:  # fmt: skip
    """The largest story drift, or infinity at a collapse. It uses up its first three arguments.

    `coupling` has a row for each floor.
    """
    count, peak, drag = len(masses), 0.0, on_mass * dt / 2
    sway, move, floors, before = np.zeros((4, count))
    for acceleration in ground:
        for j in range(count):
            resisting = floors[j] + on_stiffness * (floors[j] - before[j]) / dt
            push = -(acceleration + resisting / masses[j]) * dt**2
            move[j] = ((1 - drag) * move[j] + push) / (1 + drag)
            sway[j] += move[j]
            before[j] = floors[j]
            peak = max(peak, abs(sway[j] - (sway[j - 1] if j else 0.0)) / heights[j])
        for j in range(count):
            for i in range(count):
                floors[i] += stiffness[j, i] * move[j]
            for i in range(len(springs)):
                forces[i] += coupling[j, i] * move[j]
        for _ in range(_SWEEPS):
            if _relax(springs, sides, forces, floors, coupling, restraint):
                break
        falls = not (peak < limit and math.isfinite(floors[0]))
        for i in range(len(springs)):
            falls |= _commit(springs[i], sides[i, 0], sides[i, 1])
        if falls:
            return math.inf
    return peak

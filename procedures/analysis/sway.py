"""The modes in which the floors sway, picked out from those of beams and of vertical motion."""

from collections.abc import Iterable

import numpy as np

from osmodels.engine import ops
from osmodels.errors import ModelError
from osmodels.structure import Structure

_LEAST_SHARE = 0.5  # of a mode's kinetic energy
_FEW_NODES = 40  # the slow solver's time grows with the cube of their number


def sway_modes(structure: Structure, count: int) -> tuple[np.ndarray, list[int]]:
    """The first `count` of them: their squared frequencies, and their numbers in the engine."""
    masses = _masses(structure, structure.nodes)
    available = max(_free_masses(masses), count)
    wanted = count
    while True:
        # The default solver needs about twice as many masses as modes; the other is slow but sure.
        if available > 2 * wanted:
            squares = np.array(ops.eigen("-genBandArpack", wanted))
        elif spare := _spare_nodes(structure, masses, wanted):
            squares = _with_spare_masses(structure, spare, wanted)
        else:
            squares = np.array(ops.eigen("-fullGenLapack", wanted := available))
        chosen = list(range(count))
        if available == count:
            break
        shares = np.array([_sway_share(structure, masses, mode + 1) for mode in range(wanted)])
        chosen = np.flatnonzero(shares > _LEAST_SHARE)[:count].tolist()
        if len(chosen) == count:
            break
        if wanted == available:
            chosen = sorted(np.argsort(-shares)[:count].tolist())
            break
        wanted = min(2 * wanted, available)
    # A massless freedom has an infinite eigenvalue, whose sign is only rounding.
    lowest = squares[: chosen[-1] + 1]
    if not np.all((lowest > 0) & (lowest < 1e20)):
        raise ModelError(
            "the structure fails under gravity: it has no sideways stiffness left, so it "
            "buckles; use stiffer members or less weight"
        )
    if structure.dynamics.hidden_damping and abs(squares[0] - 1) < 1e-4:
        raise ModelError(
            "the first period is 2π seconds, as when OpenSees takes an element's stiffness for its "
            "mass; use another type of element"
        )
    return squares[chosen], [index + 1 for index in chosen]


def _masses(structure: Structure, nodes: Iterable[int]) -> dict[int, list[float]]:
    masses = {node: ops.nodeMass(node) for node in nodes}
    for node, carried in structure.dynamics.carried_masses.items():
        if node in masses:
            masses[node][:2] = [mass + carried for mass in masses[node][:2]]
    return {node: mass for node, mass in masses.items() if any(mass)}


def lowest_modes(structure: Structure, count: int) -> list[float]:
    """Leave the lowest modes of any kind in the domain, and return their squared frequencies."""
    masses = _masses(structure, ops.getNodeTags())
    return ops.eigen(
        "-genBandArpack" if _free_masses(masses) > 2 * count else "-fullGenLapack", count
    )


def _spare_nodes(structure: Structure, masses: dict[int, list[float]], count: int) -> list[int]:
    """Massless nodes that make up the number of masses, or none if the slow solver is better.

    They are few, since a node that has had a mass costs more in every later step.
    """
    few = len(structure.nodes) <= _FEW_NODES + 2 * count
    if few or structure.solving.constraints[0] not in ("Plain", "Transformation"):
        return []
    taken = {*masses, *ops.getConstrainedNodes()}
    free = [n for n in structure.nodes if n not in taken and min(ops.nodeDOFs(n)[:2]) >= 0]
    return free[: 2 * count] if len(free) >= 2 * count else []


def _with_spare_masses(structure: Structure, nodes: list[int], count: int) -> np.ndarray:
    """Solve by the default solver, with a speck of mass lent to each of `nodes`."""
    speck = 1e-8 * float(structure.masses[structure.masses > 0].min()) / len(nodes)
    nothing = {node: ops.nodeMass(node) for node in nodes}
    for node, mass in nothing.items():
        ops.mass(node, *[speck, speck, *mass[2:]][: len(mass)])
    squares = np.array(ops.eigen("-genBandArpack", count))
    for node, mass in nothing.items():
        ops.mass(node, *mass)
    return squares


def _free_masses(masses: dict[int, list[float]]) -> int:
    """Masses that are tied together share an equation, and a fixed one has none."""
    equations = {
        equation
        for node, values in masses.items()
        for equation, mass in zip(_equations(node, len(values)), values, strict=True)
        if mass > 0 and equation >= 0
    }
    return len(equations)


def _equations(node: int, size: int) -> list[int]:
    numbers = ops.nodeDOFs(node)
    # Under Transformation, a node on a rigid arm may have more equations than freedoms, or fewer.
    return (numbers + [-1] * size)[:size]


def _sway_share(structure: Structure, masses: dict[int, list[float]], mode: int) -> float:
    """How much of the mode's kinetic energy is that of whole floors moving sideways."""
    levels = np.append(0.0, structure.elevations)
    momentum, weights, whole = np.zeros(len(levels)), np.zeros(len(levels)), 0.0
    for node, mass in masses.items():
        shape = np.array(ops.nodeEigenvector(node, mode))
        level = np.abs(levels - structure.nodes[node][1] - 1e-9).argmin()
        momentum[level] += mass[0] * shape[0]
        weights[level] += mass[0]
        whole += shape**2 @ mass
    swaying = weights > 0
    return float((momentum[swaying] ** 2 / weights[swaying]).sum() / whole) if whole > 0 else 0.0

"""A rough copy of a model, as a few matrices. It helps to choose runs, and gives no result."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

Corners = tuple[tuple[float, float], ...]  # deformation and force, as positive numbers
Motion = Mapping[Any, float]  # a deformation, as a factor on each freedom


@dataclass(frozen=True, kw_only=True)
class Spring:
    """A law of yielding. Pairs are for the positive and the negative direction.

    Attributes:
        stiffness: Up to the first corner.
        corners: Two to four. A last line that rises goes on, and after one that falls the force
            holds.
        ultimate: The deformations at which it breaks.
        fatal: Those at which the structure falls.
        pinching: None for full loops. Otherwise it reloads to its peak, and this is the share of
            that line's force that is left halfway.
        energy_capacity: It loses strength by the rule of Ibarra, Medina and Krawinkler (2005).
        only_cap_deteriorates: The rising lines keep their strength.
        unloading_share: Of its stiffness, what is lost by the time that energy is used up.
    """

    stiffness: float
    corners: tuple[Corners, Corners]
    ultimate: tuple[float, float] = (math.inf, math.inf)
    fatal: tuple[float, float] = (math.inf, math.inf)
    pinching: float | None = None
    energy_capacity: float = math.inf
    only_cap_deteriorates: bool = False
    unloading_share: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Sketch:
    """With floor sways u and the springs' plastic deformations p, the springs' forces are
    `at_rest + coupling·u − restraint·p`, and the floors' are `stiffness·u − couplingᵀ·p`.
    """

    springs: tuple[Spring, ...]
    stiffness: np.ndarray
    coupling: np.ndarray
    restraint: np.ndarray
    at_rest: np.ndarray


class Sketcher:
    """Collects a linear structure. A freedom is any key, and one that is not `free` is held."""

    def __init__(self, sways: Sequence[Hashable]) -> None:
        self._floors = len(sways)
        self._numbers: dict[Hashable, int] = {}
        self._springs: list[Spring] = []
        self._groups: list[tuple[Sequence[Motion], np.ndarray, float]] = []
        self._linear: list[tuple[Motion, float]] = []
        self.free(*sways)

    def free(self, *freedoms: Hashable) -> None:
        for freedom in freedoms:
            self._numbers.setdefault(freedom, len(self._numbers))

    def stiffen(self, motion: Motion, stiffness: float) -> None:
        self._linear.append((motion, stiffness))

    def add(
        self,
        springs: Sequence[Spring],
        motions: Sequence[Motion],
        beside: np.ndarray | float = 0.0,
        sag: float = 0.0,
    ) -> None:
        """`beside` is a flexibility in series with them, and `sag` what gravity adds to each."""
        flexibility = np.diag([1 / spring.stiffness for spring in springs]) + beside
        self._springs += springs
        self._groups.append((motions, np.linalg.inv(flexibility), sag))

    def add_in_series(self, springs: Sequence[Spring], motion: Motion) -> None:
        """They carry one force, and their deformations add up to `motion`."""
        stiffness = 1 / sum(1 / spring.stiffness for spring in springs)
        count = len(springs)
        self._springs += springs
        self._groups.append(([motion] + [{}] * (count - 1), np.full((count, count), stiffness), 0))

    def condensed(self) -> Sketch:
        count, floors = len(self._springs), self._floors
        held, sags, at = np.zeros((count, count)), np.zeros(count), 0
        for motions, stiffness, sag in self._groups:
            own = slice(at, at := at + len(motions))
            held[own, own], sags[own] = stiffness, sag
        springs = self._rows([motion for motions, _, _ in self._groups for motion in motions])
        linear = self._rows([motion for motion, _ in self._linear])
        forces = held @ springs
        whole = springs.T @ forces + linear.T * [k for _, k in self._linear] @ linear
        # The sways and the plastic deformations are given, and every other freedom follows.
        given = np.block(
            [[whole[:floors, :floors], -forces[:, :floors].T], [-forces[:, :floors], held]]
        )
        across = np.hstack([whole[floors:, :floors], -forces[:, floors:].T])
        given -= across.T @ np.linalg.solve(whole[floors:, floors:], across)
        return Sketch(
            springs=tuple(self._springs),
            stiffness=given[:floors, :floors],
            coupling=-given[floors:, :floors],
            restraint=given[floors:, floors:],
            at_rest=-given[floors:, floors:] @ sags,
        )

    def _rows(self, motions: Sequence[Motion]) -> np.ndarray:
        rows = np.zeros((len(motions), len(self._numbers)))
        for row, motion in zip(rows, motions, strict=True):
            for freedom, factor in motion.items():
                if freedom in self._numbers:
                    row[self._numbers[freedom]] = factor
        return rows

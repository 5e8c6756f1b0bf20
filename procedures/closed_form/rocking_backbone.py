"""A rocking frame as a rigid body that turns about one base (Abdolmohammadi et al. 2022)."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from osmodels.model import Model
from osmodels.systems.rocking.frame import RockingFrame
from procedures.presenting import Presented
from records import checks
from records.errors import InputError

Direction = Literal["right", "left"]


@dataclass(frozen=True)
class Tie:
    """A bilinear tendon or fuse at `arm` from the pivot. Its methods take the base rotation."""

    arm: float
    stiffness: float
    initial_force: float
    yield_force: float
    hardening: float
    fracture: float  # its stretch from rest when it breaks

    @property
    def yield_stretch(self) -> float:
        return (self.yield_force - self.initial_force) / self.stiffness

    def force(self, rotation: float) -> float:
        stretch = self.arm * rotation
        lost = (1 - self.hardening) * max(stretch - self.yield_stretch, 0)
        return self.initial_force + self.stiffness * (stretch - lost)

    def work(self, rotation: float) -> float:
        stretch = self.arm * rotation
        lost = (1 - self.hardening) * max(stretch - self.yield_stretch, 0) ** 2
        return self.initial_force * stretch + self.stiffness * (stretch**2 - lost) / 2


@dataclass(frozen=True, kw_only=True)
class RockingBackbone(Presented):
    """Moments about the pivot, and works, at a base rotation up to `fracture_rotation`.

    Attributes:
        direction: The way that the frame sways.
        mass: The whole seismic mass, in kg.
        mass_height: The height of its center, in m.
        height: The frame's height, in m.
        width: The frame's width, in m.
        frame_weight: The weight that the frame itself carries, in N.
        frame_p_delta: The sum of that weight times its height, in N·m.
        leaning_p_delta: The same sum for the rest of the weight.
        tendons: Each tendon, with its lever arm.
        fuses: Each fuse, with its lever arm.
    """

    direction: Direction
    mass: float
    mass_height: float
    height: float
    width: float
    frame_weight: float
    frame_p_delta: float = field(repr=False)
    leaning_p_delta: float = field(repr=False)
    tendons: tuple[Tie, ...] = field(repr=False)
    fuses: tuple[Tie, ...] = field(repr=False)

    @property
    def uplift_moment(self) -> float:
        """The overturning moment at which a base lifts, in N·m."""
        return self.moment(0.0)

    @property
    def fuse_yield_rotation(self) -> float:
        """Where the first fuse yields, in rad."""
        return _first(self.fuses, "yield_stretch")

    @property
    def tendon_yield_rotation(self) -> float:
        """Where the first tendon yields, in rad."""
        return _first(self.tendons, "yield_stretch")

    @property
    def fracture_rotation(self) -> float:
        """Where the first tendon or fuse breaks, in rad."""
        return _first(self.tendons + self.fuses, "fracture")

    @property
    def rocking_stiffness(self) -> float:
        """Moment over rotation once the fuse has yielded, net of P-delta, in N·m."""
        fuses = sum(fuse.hardening * fuse.stiffness * fuse.arm**2 for fuse in self.fuses)
        return _stiffness(self.tendons) + fuses - self.frame_p_delta - self.leaning_p_delta

    @property
    def period(self) -> float:
        """The energy method's period in s: all the mass at its center, on the elastic parts."""
        stiffness = _stiffness(self.tendons + self.fuses) / self.mass_height**2
        return 2 * math.pi * math.sqrt(self.mass / stiffness)

    def moment(self, rotation: float) -> float:
        """Return the overturning moment in N·m, in the first push.

        Args:
            rotation: The base rotation, in rad.
        """
        self._check(rotation)
        return self._restoring(rotation) + _moment(self.fuses, rotation)

    def work(self, rotation: float) -> dict[str, float]:
        """Return the terms of the internal work in J, up to `rotation` in rad.

        The paper drops the square on the tendon's arm, and about halves the frame weight's term.

        Args:
            rotation: The base rotation, in rad.
        """
        self._check(rotation)
        lifting = self.frame_weight * self.width / 2 * rotation
        return {
            "tendon": sum(tendon.work(rotation) for tendon in self.tendons),
            "fuse": sum(fuse.work(rotation) for fuse in self.fuses),
            "frame_weight": lifting - self.frame_p_delta * rotation**2 / 2,
            "leaning_weight": -self.leaning_p_delta * rotation**2 / 2,
        }

    def self_centering(self, rotation: float | None = None) -> float:
        """Return the restoring moment over the fuse's moment.

        Args:
            rotation: The base rotation in rad. With none, the result is the design ratio: the
                uplift moment over the fuse's yield moment.
        """
        if rotation is None:
            restoring = self.uplift_moment
            resisting = sum(fuse.yield_force * fuse.arm for fuse in self.fuses)
        else:
            self._check(rotation)
            restoring, resisting = self._restoring(rotation), _moment(self.fuses, rotation)
        return restoring / resisting if resisting else math.inf

    def flag(self, rotation: float, points: int = 200) -> tuple[np.ndarray, np.ndarray]:
        """Return the rotations (rad) and moments (N·m) of a first push, and back until it lands.

        Args:
            rotation: The peak base rotation, in rad.
            points: The number of points on each branch.
        """
        self._check(rotation)
        out = np.linspace(0, rotation, points)
        moments = [self.moment(turn) for turn in out]
        for turn in out[::-1]:
            moment = self._gravity(turn)
            for tie in self.tendons:
                unloaded = tie.force(rotation) - tie.stiffness * tie.arm * (rotation - turn)
                moment += tie.arm * max(unloaded, 0)
            for tie in self.fuses:
                unloaded = tie.force(rotation) - tie.stiffness * tie.arm * (rotation - turn)
                hardened = tie.hardening * tie.stiffness * tie.arm * turn
                moment += tie.arm * max(unloaded, hardened - (1 - tie.hardening) * tie.yield_force)
            moments.append(moment)
        return np.concatenate([[0], out, out[::-1]]), np.array([0, *moments])

    def _gravity(self, rotation: float) -> float:
        p_delta = self.frame_p_delta + self.leaning_p_delta
        return self.frame_weight * self.width / 2 - p_delta * rotation

    def _restoring(self, rotation: float) -> float:
        return _moment(self.tendons, rotation) + self._gravity(rotation)

    def _check(self, rotation: float) -> None:
        if checks.at_least("rotation", rotation, 0) > self.fracture_rotation:
            raise InputError(
                f"the tendon or the fuse breaks at a rotation of {self.fracture_rotation:.4f} rad, "
                f"so the closed form ends before {rotation:g} rad; use a pushover"
            )


def rocking_backbone(model: Model, direction: Direction | None = None) -> RockingBackbone:
    """Return a rocking frame as a rigid body, with its moments and works in closed form.

    Args:
        model: A rocking frame.
        direction: The way that it sways, "right" or "left". The default is the weaker one.
    """
    frame = as_rocking_frame(model)
    if direction is None:
        both = rocking_backbone(frame, "right"), rocking_backbone(frame, "left")
        rotation = min(min(way.fuse_yield_rotation, way.fracture_rotation) for way in both)
        return min(both, key=lambda way: round(way.moment(rotation)))
    if direction not in ("right", "left"):
        raise InputError(f'direction must be "right" or "left", not {direction!r}')
    pivot = frame.width if direction == "right" else 0.0
    tendon, fuse, heights = frame.tendon, frame.fuse, np.array(frame.elevations)
    masses = np.array([story.floor_mass for story in frame.stories])
    weights = np.array([story.floor_weight for story in frame.stories])
    own = np.array([story.frame_weight for story in frame.stories])
    length, tendons, fuses = frame.elevations[-1], frame.tendon_anchors, frame.fuse_anchors
    stiffness = tendon.E * tendon.area / length
    tendon_forces = np.array([stiffness, tendon.initial_force, tendon.yield_force]) / len(tendons)
    fuse_forces = np.array([fuse.stiffness, 0.0, fuse.yield_force]) / len(fuses)
    reach = tendon.fracture_strain * length - tendon.initial_force / stiffness

    def tie(x: float, forces: np.ndarray, hardening: float, fracture: float) -> Tie:
        own_stiffness, initial_force, yield_force = forces.tolist()
        return Tie(abs(x - pivot), own_stiffness, initial_force, yield_force, hardening, fracture)

    return RockingBackbone(
        direction=direction,
        mass=float(masses.sum()),
        mass_height=float(masses @ heights / masses.sum()),
        height=length,
        width=frame.width,
        frame_weight=float(own.sum()),
        frame_p_delta=frame.p_delta * float(own @ heights),
        leaning_p_delta=frame.p_delta * float((weights - own) @ heights),
        tendons=tuple(tie(x, tendon_forces, tendon.hardening, reach) for x, _ in tendons),
        fuses=tuple(tie(x, fuse_forces, fuse.hardening, frame.fuse_fracture) for x, _ in fuses),
    )


def as_rocking_frame(model: object) -> RockingFrame:
    if not isinstance(model, RockingFrame):
        found = f'"{model.system}"' if isinstance(model, Model) else repr(model)
        raise InputError(f'this method needs a model whose system is "rocking-frame", not {found}')
    return model


def _first(ties: tuple[Tie, ...], stretch: str) -> float:
    return min((getattr(tie, stretch) / tie.arm for tie in ties if tie.arm), default=math.inf)


def _stiffness(ties: tuple[Tie, ...]) -> float:
    return sum(tie.stiffness * tie.arm**2 for tie in ties)


def _moment(ties: tuple[Tie, ...], rotation: float) -> float:
    return sum(tie.force(rotation) * tie.arm for tie in ties)

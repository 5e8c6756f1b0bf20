"""What FEMA 356 allows a steel member, and what a run asked of it that the model cannot show."""

import math
from dataclasses import dataclass

import numpy as np

from osmodels.component import Demand, History, Limits
from osmodels.components.hinge import Review
from osmodels.components.steel_sections import Profile, Steel
from osmodels.units import ksi

STATES = ("io", "ls", "cp")
FORCE_CONTROLLED = 0.5  # of a column's compressive strength
_LIGHTLY_LOADED = 0.2
# Table 5-6, in yield rotations: for compact plates, and for slender ones.
_BENDING = (1.0, 6.0, 8.0), (0.25, 2.0, 3.0)
_WITH_LOAD = (0.25, 8.0, 11.0), (0.25, 0.5, 0.8)
_OVERSTATED = 1.1  # a hinge's strength over the column's, past which the run is in doubt

_Values = float | np.ndarray


def moment_left(axial_ratio: _Values) -> np.ndarray:
    """The share of the plastic moment that an axial force leaves (AISC 360, H1)."""
    p = np.abs(axial_ratio)
    return np.maximum(np.minimum(1 - p / 2, 9 / 8 * (1 - p)), 0.0)


def beam_limits(profile: Profile, steel: Steel, yield_rotation: float) -> Limits:
    share = _slenderness(profile, steel, (418, 640))
    pairs = zip(*_BENDING, strict=True)
    return Limits(*(yield_rotation * (best + share * (worst - best)) for best, worst in pairs))


@dataclass(frozen=True)
class BeamReview(Review):
    profile: Profile
    steel: Steel

    def demands(self, history: History) -> tuple[Demand, ...]:
        if not self.profile.shape or "shear" not in history.watched:
            return ()
        strength = 0.6 * self.steel.fy * self.profile.shear_area  # AISC 360, G2, a compact web
        return (Demand("shear", float(np.abs(history.watched["shear"]).max()), strength),)

    def doubts(self, history: History) -> tuple[str, ...]:
        return self._shear_doubts(history)

    def _shear_doubts(self, history: History) -> tuple[str, ...]:
        if all(d.peak <= d.capacity for d in self.demands(history) if d.action == "shear"):
            return ()
        return (
            "The shear passed the web's strength. The model does not yield in shear, so it "
            "overstates the member's strength.",
        )


@dataclass(frozen=True)
class ColumnReview(BeamReview):
    """A column's limits under its axial force at each step, with compression positive."""

    length: float
    compressive_strength: float
    gravity_load: float
    overstrength: float = 1.0  # its hinge's yield moment, over the reduced plastic moment

    @property
    def _squash_load(self) -> float:
        return self.profile.area * self.steel.fy

    @property
    def _plastic_moment(self) -> float:
        return self.profile.plastic_modulus * self.steel.fy

    def allowed(self, state: str, axial: _Values) -> np.ndarray:
        """The plastic rotation. In tension it is that of a lightly loaded column."""
        at, load = STATES.index(state), np.asarray(axial) / self.compressive_strength
        (best, worst), (compact, slender) = (
            [row[at] for row in table] for table in (_BENDING, _WITH_LOAD)
        )
        light = best + _slenderness(self.profile, self.steel, (300, 460)) * (worst - best)
        eased = compact * (1 - 1.7 * load) if at else compact
        heavy = eased + _slenderness(self.profile, self.steel, (260, 400)) * (slender - eased)
        multiple = np.where(
            load < _LIGHTLY_LOADED, light, np.where(load <= FORCE_CONTROLLED, heavy, 0.0)
        )
        unloaded = self._plastic_moment * self.length / (6 * self.steel.E * self.profile.inertia)
        return multiple * unloaded * np.maximum(1 - np.abs(axial) / self._squash_load, 0.0)

    def limits(self, state: str, history: History) -> tuple[np.ndarray, ...]:
        return (self.allowed(state, history.watched["axial"]),) * 2

    def force_ratios(self, history: History) -> np.ndarray:
        """FEMA 356's equation 5-12, at the steps where the column is force-controlled."""
        load = history.watched["axial"] / self.compressive_strength
        ratios = load + np.abs(history.force) / self._plastic_moment
        return np.where(load > FORCE_CONTROLLED, ratios, np.nan)

    def demands(self, history: History) -> tuple[Demand, ...]:
        axial = history.watched["axial"]
        pushed = Demand("axial", float(axial.max()), self.compressive_strength)
        pulled = Demand("axial", float(-axial.min()), self._squash_load)
        worse = max(pushed, pulled, key=lambda demand: demand.peak / demand.capacity)
        return worse, *super().demands(history)

    def doubts(self, history: History) -> tuple[str, ...]:
        return *self._axial_doubts(history), *self._shear_doubts(history)

    def _axial_doubts(self, history: History) -> tuple[str, ...]:
        unloaded = self.overstrength * self._plastic_moment
        fixed = unloaded * moment_left(self.gravity_load / self._squash_load)
        true = unloaded * moment_left(history.watched["axial"] / self._squash_load)
        if (np.minimum(np.abs(history.force), fixed) <= _OVERSTATED * true).all():
            return ()
        return (
            "The axial force moved so far from gravity that the hinge was over 10% stronger than "
            "the column. Column hinges of fixed strength are unsafe for this run. "
            'Set column_model = "fiber".',
        )


def _slenderness(profile: Profile, steel: Steel, web_bounds: tuple[float, float]) -> float:
    """From 0 if compact to 1 if slender, on the more slender plate."""
    if not profile.shape:
        return 0.0
    root = math.sqrt(steel.fy / ksi)
    flange_bounds = (110, 190) if profile.shape == "box" else (52, 65)
    plates = (profile.flange_slenderness, *flange_bounds), (profile.web_slenderness, *web_bounds)
    share = max((ratio * root - low) / (high - low) for ratio, low, high in plates)
    return min(max(share, 0.0), 1.0)

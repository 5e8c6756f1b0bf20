"""Where to start the hunt if there is no sketch: at the collapse of an equivalent oscillator.

It only chooses the first run. Every reported number comes from OpenSees.
"""

import warnings
from dataclasses import dataclass

import numpy as np

from osmodels.model import Model
from procedures.analysis.lateral import LARGEST_DRIFT
from procedures.analysis.pushover import Pushover, pushover
from records.oscillators import oscillator_response
from records.record import GRAVITY, Record

_REDUCTIONS = np.geomspace(0.7, 60, 96)  # elastic force over strength
# The oscillator does not wear with cycling, and a hunt from below meets the lowest collapse first.
_MARGIN = 0.82


@dataclass(frozen=True)
class EquivalentOscillator:
    period: float
    strength_g: float
    damping: float
    hardening: float
    ductility: float  # at collapse

    def first_scale(self, record: Record) -> float:
        """A little less than the lowest factor on the record that collapses the oscillator."""
        strengths = record.sa_g(self.period) / _REDUCTIONS
        response = oscillator_response(
            record,
            self.period,
            strengths,
            rule="peak-oriented",
            damping=self.damping,
            hardening=self.hardening,
        )
        fallen = np.flatnonzero(response.ductility >= self.ductility)
        return float(_MARGIN * self.strength_g / strengths[fallen[0] if len(fallen) else -1])


def equivalent_oscillator(
    model: Model, collapse_drift: float, push: Pushover | None = None
) -> EquivalentOscillator | None:
    """The first mode's bilinear oscillator (Fajfar 2000). None if the pushover goes nowhere."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the model's caveats have been given once
        push = push or pushover(model, drift=min(collapse_drift, LARGEST_DRIFT))
    modes = push.modes
    beyond = np.flatnonzero(np.abs(push.story_drift).max(axis=1) >= collapse_drift)
    end = beyond[0] + 1 if len(beyond) else None
    displacement = push.roof_displacement[:end] / modes.participation[0]
    force = push.base_shear[:end] / (modes.mass_ratio[0] * push.structure.masses.sum())
    if len(force) < 3 or force.max() <= 0 or displacement[-1] <= 0:
        return None
    period = float(modes.periods[0])
    yielding = force.max() * (period / (2 * np.pi)) ** 2
    ductility = float(displacement[-1] / yielding)
    # The falling line from the peak strength that encloses the same area as the curve.
    area = np.diff(displacement) @ (force[1:] + force[:-1]) / (2 * force.max() * yielding)
    slope = 2 * (area - ductility + 0.5) / (ductility - 1) ** 2 if ductility > 1.5 else 0.0
    hardening = float(np.clip(slope, -0.5, 0))
    return EquivalentOscillator(
        period, float(force.max() / GRAVITY), push.structure.damping.ratio, hardening, ductility
    )

"""What a pushover and a cyclic analysis share: moving the roof, and judging the run."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from osmodels import engine
from osmodels.engine import ops
from osmodels.model import Model
from osmodels.structure import Structure
from procedures.analysis.driver import Driver, Status, displacement_driver
from procedures.analysis.ending import Lookout, earliest, gave_way, present_drift, unsound
from procedures.analysis.equilibrium import Loading
from procedures.analysis.gravity import stand
from procedures.analysis.lateral import Pattern, apply_pattern, reference_shear
from procedures.analysis.modal import modes_before_steps
from procedures.analysis.recording import Recording, record
from procedures.analysis.response import histories
from procedures.analysis.snap_back import cross_snap_back
from procedures.analysis.spent import release_spent_hinges
from procedures.analysis.time_history import COLLAPSE_DRIFT

if TYPE_CHECKING:
    from records.design_spectra import DesignSpectrum


class Roof:
    """The roof of the structure in the domain, under a pattern of floor forces."""

    def __init__(self, driver: Driver, recording: Recording, steps: int) -> None:
        self._driver, self._recording, self._steps = driver, recording, steps  # to each target
        self.structure, self.lookout = recording.structure, Lookout(recording)
        self.position = self.load = 0.0  # at the last equilibrium; the load is a factor

    @property
    def where(self) -> str:
        return f"at {self.position / self.structure.height:.2%} roof drift"

    def move(self, target: float, spent: Callable[[], bool]) -> tuple[Status, str] | None:
        """Reach `target`, or return the ending and its cause, which is empty if none is known.

        `spent` says whether the structure has lost its lateral strength.
        """
        driver, recording = self._driver, self._recording
        converged = driver.advance(target, self._steps)
        self.position, self.load = driver.position(), ops.getTime()
        if converged:
            return None
        if story := self._fallen_story():
            return "collapsed", f"story {story} had passed {COLLAPSE_DRIFT:.0%} drift"
        if not self.structure.solving.extensible:
            return "not-converged", ""

        def fallen() -> bool:
            return spent() and self._fallen_story() is not None

        first = recording.rows_so_far()
        converged = cross_snap_back(driver, self.structure, target, fallen)
        recording.unsettled += range(first, recording.rows_so_far() - converged)
        if converged:
            self.position, self.load = driver.position(), ops.getTime()
            return None
        if fallen():
            return "collapsed", f"story {self._fallen_story()} gave way"
        return "not-converged", ""

    def _fallen_story(self) -> int | None:
        drift = present_drift(self.structure)
        return int(drift.argmax()) + 1 if drift.max() >= COLLAPSE_DRIFT else None


def move_roof(
    model: Model,
    pattern: Pattern,
    spectrum: "DesignSpectrum | None",
    follow: Callable[[Roof], tuple[Status, str]],
    *,
    standing: Structure | None = None,
    repeated: bool = False,
) -> tuple[dict[str, Any], np.ndarray]:
    """Let `follow` move the roof. Return the fields of a `StaticResponse`, and the floor forces.

    `standing` is the model's structure, if it already stands in the domain.
    """
    log = engine.log_position()
    structure = standing or stand(model)
    modes = modes_before_steps(model, structure, static=True)
    forces = apply_pattern(modes, pattern, spectrum)
    # Rounding in a user's very stiff elements could fail a test of forces, so that comes second.
    strict = repeated or structure.solving.extensible
    driver = displacement_driver(structure, structure.floors[-1].node, strict=strict)
    with record(structure) as recording:
        release_spent_hinges(driver, recording)
        status, reason = follow(Roof(driver, recording, steps=2 if repeated else 1))
        recording.finish()
        status, reason = _true_ending(recording, forces) or (status, reason)
        fields = {
            "status": status,
            "reason": reason,
            "modes": modes,
            "pattern": pattern if isinstance(pattern, str) else "custom",
            "base_shear": recording.time * reference_shear(structure),
            "recovered_steps": driver.recovered_steps,
            "log": engine.log_since(log),
            **histories(recording),
        }
    if status == "not-converged" and not repeated:
        # A step that was wrongly accepted cannot be taken back. Other steps seldom meet its fault.
        again = move_roof(model, pattern, spectrum, follow, repeated=True)
        if again[0]["status"] != status:
            return again
    return fields, forces


def _true_ending(recording: Recording, forces: np.ndarray) -> tuple[Status, str] | None:
    """Cut the run short if it ended before the solver stopped, and say how."""
    structure = recording.structure
    shear = recording.time * reference_shear(structure)
    shares = zip(structure.floors, forces, strict=True)
    loading = Loading({(floor.node, 1): share * shear for floor, share in shares})
    if (ending := earliest(gave_way(recording), unsound(recording, loading))) is None:
        return None
    recording.end_at(ending.row)
    drift = recording.floor_displacement()[-1, -1] / structure.height
    return ending.status, f"{ending.what} at {drift:.2%} roof drift"

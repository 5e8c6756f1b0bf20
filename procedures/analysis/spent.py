"""Taking the material of a spent hinge out of the model.

An IMK material that has failed gives no force, but keeps the last tangent that it had. That
tangent is the secant of the step in which it failed. It may be negative, and then the element
does not converge. If the hinge failed just as it reversed, it is so large that the hinge locks,
and the element carries any moment across it. Damping also acts on that tangent.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from osmodels.component import Component
from osmodels.engine import ops
from procedures.analysis.driver import Driver
from procedures.analysis.recording import Recording

# Of a force: far below the scatter of any member's strength, and far above what the solver leaves.
TOLERANCE = 0.01
_ROUNDING = 1e-9
_STEPS_BETWEEN_LOOKS = 200
_LOCKED = 1e-3  # of the elastic flexibility

Values = np.ndarray | float


def allowed_mismatch(part: Component) -> float:
    return TOLERANCE * max(part.positive.yield_force, part.negative.yield_force)


def is_spent(force: np.ndarray, deformation: np.ndarray, slight: Values) -> np.ndarray:
    """Whether nothing is left but the `slight` stiffness of a `Switch`."""
    return np.abs(force - slight * deformation) < _ROUNDING * np.abs(slight * deformation)


def is_locked(
    force: np.ndarray, reported: np.ndarray, moves: np.ndarray, stiffness: Values, allowed: Values
) -> np.ndarray:
    """Whether the element has unloaded, and its hinge has neither followed nor moved.

    That is a hinge which fails on reversal. It has all of its force or none, so it sticks.
    `moves` holds the last change of the deformation, and that of the `reported` force.
    """
    turn, change = np.abs(moves)
    left_behind = (np.abs(force) - np.abs(reported) > allowed) & (change > 0.1 * allowed)
    return left_behind & (turn * stiffness < _LOCKED * change)


class SpentHingeError(Exception):
    """A hinge was found spent some steps after it failed, and may have given false forces since."""


def release_spent_hinges(driver: Driver, recording: Recording) -> None:
    """Make `driver` look for spent hinges after every step, and take them out."""
    if (look := _watch(recording)) is None:
        return
    analyze = driver.analyze

    def one_by_one(steps: int, size: float) -> int:
        for _ in range(steps):
            if result := analyze(1, size):
                return result
            for element, parameter in look():
                ops.setParameter("-val", 0.0, "-ele", element, *parameter)
        return 0

    driver.analyze = one_by_one


@contextmanager
def no_spent_hinges(driver: Driver, recording: Recording) -> Iterator[None]:
    """Look only now and then, which is quicker, and raise `SpentHingeError` if one is found."""
    look, analyze, unseen = _watch(recording) or list, driver.analyze, 0

    def analyze_and_look(steps: int, size: float) -> int:
        nonlocal unseen
        result = analyze(steps, size)
        unseen += steps - bool(result)
        # A single step that fails is in recovery, which a spent hinge makes long and vain.
        if unseen >= _STEPS_BETWEEN_LOOKS or (unseen and result and steps == 1):
            unseen = 0
            if look():
                raise SpentHingeError
        return result

    driver.analyze = analyze_and_look
    yield
    if look():
        raise SpentHingeError


def _watch(recording: Recording) -> Callable[[], list[tuple[int, tuple[str, ...]]]] | None:
    """A look at the last step, which gives the element and parameter of each newly spent part."""
    parts = [part for part in recording.structure.components if part.switch]
    if not parts:
        return None
    switches = [part.switch for part in parts if part.switch]
    sums = [(p.force,) for p in parts] + [(p.deformation,) for p in parts]
    latest = recording.latest(sums + [part.by_statics or (part.force,) for part in parts])
    slight = np.array([switch.stiffness for switch in switches])
    stiffness, allowed = np.transpose([(p.stiffness, allowed_mismatch(p)) for p in parts])
    alive, before = np.ones(len(parts), dtype=bool), latest().reshape(3, -1)[1:]
    intact = np.array([bool(switch.early_force) for switch in switches])

    def look() -> list[tuple[int, tuple[str, ...]]]:
        force, deformation, reported = now = latest().reshape(3, -1)
        failed, found = is_spent(force, deformation, slight), []
        if (np.abs(reported - force) > allowed).any():
            failed |= is_locked(force, reported, now[1:] - before, stiffness, allowed)
        for index in np.flatnonzero(intact & (deformation != 0)):
            switch = switches[index]
            if ops.eleResponse(switch.element, *switch.early_force) == [0.0]:
                intact[index] = False
                found.append((switch.element, switch.early_parameter))
        for index in np.flatnonzero(alive & failed):
            alive[index] = False
            found.append((switches[index].element, switches[index].parameter))
        before[:] = now[1:]
        return found

    return look

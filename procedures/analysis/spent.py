"""Taking the material of a spent hinge out of the model.

An IMK material that has failed gives no force, but keeps the last tangent that it had. That
tangent is the secant of the step in which it failed. It may be negative, and then the element
does not converge. If the hinge failed just as it reversed, it is so large that the hinge locks,
and the element carries any moment across it. Damping also acts on that tangent.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from osmodels.component import Component, Switch
from osmodels.engine import ops
from procedures.analysis.driver import Driver
from procedures.analysis.recording import Recording

# Of a force: far below the scatter of any member's strength, and far above what the solver leaves.
TOLERANCE = 0.01
_ROUNDING = 1e-9
_STEPS_BETWEEN_LOOKS = 200
_LOOKS_BEFORE_RECORDING = 8  # at steps in a row
_LOCKED = 1e-3  # of the elastic flexibility

Values = np.ndarray | float
_Look = Callable[[], list[tuple[int, tuple[str, ...]]]]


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
    """A hinge was found spent some steps after it failed, and may have given false forces since.

    Attributes:
        last_look: The time of the last look that found none, in s.
    """

    def __init__(self, last_look: float) -> None:
        super().__init__(last_look)
        self.last_look = last_look

    def last_sound_row(self, recording: Recording) -> int:
        """Of a finished recording: the last row before any hinge failed."""
        looked = int(np.searchsorted(recording.time, self.last_look, side="right")) - 1
        switched = [(part, part.switch) for part in recording.structure.components if part.switch]
        if any(switch.early for _, switch in switched):  # which is not recorded
            return looked
        failed = np.zeros(len(recording.time), dtype=bool)
        for part, switch in switched:
            probes = part.force, part.deformation, *(part.by_statics or (part.force,))
            force, turn, *terms = recording.probed(probes).T
            reported = np.sum(terms, axis=0)
            moves = np.diff([turn, reported], prepend=[turn[:1], reported[:1]])
            failed |= is_spent(force, turn, switch.stiffness)
            failed |= is_locked(force, reported, moves, part.stiffness, allowed_mismatch(part))
        return int(failed.argmax()) - 1 if failed[1:].any() and not failed[0] else looked


def release_spent_hinges(driver: Driver, recording: Recording) -> None:
    """Make `driver` look for spent hinges after every step, and take them out."""
    if look := _watch(recording):
        driver.analyze = partial(_one_by_one, driver.analyze, look)


@contextmanager
def watch_spent_hinges(driver: Driver, recording: Recording, closely_from: float) -> Iterator[None]:
    """From the time `closely_from`, as `release_spent_hinges`.

    Before it, look only now and then, which is quicker, and raise `SpentHingeError` on a find.
    """
    if (look := _watch(recording)) is None:
        yield
        return
    analyze, unseen, last_look = driver.analyze, 0, 0.0

    def require_none() -> None:
        nonlocal unseen, last_look
        if unseen:
            if look():
                raise SpentHingeError(last_look)
            unseen, last_look = 0, ops.getTime()

    def analyze_and_look(steps: int, size: float) -> int:
        nonlocal unseen, closely_from
        if closely_from < math.inf and ops.getTime() + steps * size > closely_from:
            require_none()
            closely_from = 0.0  # also for the shorter steps of a recovery
            return _one_by_one(analyze, look, steps, size)
        result = analyze(steps, size)
        unseen += steps - bool(result)
        # A single step that fails is in recovery, which a spent hinge makes long and vain.
        if unseen >= _STEPS_BETWEEN_LOOKS or (result and steps == 1):
            require_none()
        return result

    driver.analyze = analyze_and_look
    yield
    require_none()


def _one_by_one(analyze: Callable[[int, float], int], look: _Look, steps: int, size: float) -> int:
    for _ in range(steps):
        if result := analyze(1, size):
            return result
        for element, parameter in look():
            ops.setParameter("-val", 0.0, "-ele", element, *parameter)
    return 0


def _watch(recording: Recording) -> _Look | None:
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
    early = _EarlyParts(switches, recording)

    def look() -> list[tuple[int, tuple[str, ...]]]:
        force, deformation, reported = now = latest().reshape(3, -1)
        failed, found = is_spent(force, deformation, slight), early.newly_spent(deformation)
        if (np.abs(reported - force) > allowed).any():
            failed |= is_locked(force, reported, now[1:] - before, stiffness, allowed)
        for index in (alive & failed).nonzero()[0]:
            alive[index] = False
            found.append((switches[index].element, switches[index].parameter))
        before[:] = now[1:]
        return found

    return look


class _EarlyParts:
    """The parts of materials that can fail sooner than the whole. See `Switch`.

    Asking for their forces costs more than a step, and recording them a tenth of one. So they are
    recorded only once the looks come at every step.
    """

    def __init__(self, switches: list[Switch], recording: Recording) -> None:
        self._at = [at for at, switch in enumerate(switches) for _ in switch.early]
        self._responses = [(s.element, force) for s in switches for force, _ in s.early]
        self._parameters = [(s.element, name) for s in switches for _, name in s.early]
        self._intact = np.ones(len(self._at), dtype=bool)
        self._recording, self._rows = recording, deque([0], _LOOKS_BEFORE_RECORDING)
        self._recorded: Callable[[], np.ndarray] | None = None

    def newly_spent(self, deformation: np.ndarray) -> list[tuple[int, tuple[str, ...]]]:
        if not self._at:
            return []
        spent = (self._intact & (self._forces() == 0) & (deformation[self._at] != 0)).nonzero()[0]
        self._intact[spent] = False
        return [self._parameters[at] for at in spent]

    def _forces(self) -> np.ndarray:
        if self._recorded is None:
            self._rows.append(self._recording.rows_so_far())
            if self._rows[-1] - self._rows[0] != _LOOKS_BEFORE_RECORDING - 1:
                return np.concatenate([ops.eleResponse(tag, *q) for tag, q in self._responses])
            self._recorded = self._recording.follow(self._responses)
        return self._recorded()

"""Where a record's hunt starts, and how far its first steps go."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from procedures.analysis.modal import Modes
from procedures.analysis.pushover import Pushover
from procedures.campaign.first_guess import EquivalentOscillator, equivalent_oscillator
from procedures.campaign.method import Method
from procedures.campaign.rehearsal import Rehearsal, rehearsal
from procedures.campaign.search import PLAIN_START_G, Ladder
from procedures.execution.runner import Scales
from records.record import Record

CLOSE_STRIDES = (1.04, 1.04, 1.1)  # from the collapse of a sketch
_DESIGN_RUNS_JOIN = 5  # the revision from which a design-level run takes the place of fill runs

Guide = Rehearsal | EquivalentOscillator | None
Steps = tuple[float, Sequence[float]]  # the `start_g` and `strides` of `hunt_and_fill`


def guide_for(modes: Modes, method: Method, push: Pushover | None) -> Guide:
    if method.stripes_g is not None or method.start_g is not None or not method.settings.shortcuts:
        return None
    drift = method.settings.collapse_drift
    # A brittle frame often survives above its lowest collapse, so it is approached from below.
    if (found := rehearsal(modes)) and not found.is_brittle(drift):
        return found
    return equivalent_oscillator(modes.model, drift, push)


def first_steps(guide: Guide, at_intensity: Callable[[float], Record], method: Method) -> Steps:
    if isinstance(guide, Rehearsal):
        return guide.collapse_intensity(at_intensity, method), CLOSE_STRIDES
    start = method.start_g
    if guide:
        at_1_g = at_intensity(1.0)
        start = guide.first_scale(at_1_g.events[-1].record if method.scale_last else at_1_g)
    return start if start and math.isfinite(start) else PLAIN_START_G, ()


def older_steps(guess_g: float, stored: Scales, g_per_scale: float, method: Method) -> Steps | None:
    """An older formula guessed otherwise, and its hunt is found only by its own first steps.

    A hunt that this release has begun comes first.
    """
    ladder = Ladder(method.tolerance)
    current, older = (
        list(filter(ladder.holds, (scale * g_per_scale for scale in scales)))
        for scales in (stored.current, stored.older)
    )
    if not older or any(abs(ladder.level(im_g / guess_g)) <= 0.5 for im_g in current):
        return None
    steps = pairwise(older[: len(CLOSE_STRIDES) + 1])
    return older[0], [max(step) / min(step) for step in steps]


def older_search_knew(design_scale: float, stored: Scales) -> bool:
    """Whether the older search placed its fill runs around the design-level run."""
    return stored.older_revisions[0] >= _DESIGN_RUNS_JOIN and any(
        math.isclose(scale, design_scale, rel_tol=2e-5) for scale in stored.older
    )

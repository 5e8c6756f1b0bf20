"""Longer steps are given up while a badly damaged structure still swings widely.

The steps are planned from the linear response. A structure that has lost strength goes on yielding
long after that response has died down, and its residual drift is set then.
"""

from collections import deque
from collections.abc import Iterable, Iterator

from osmodels.structure import Structure
from procedures.analysis.ending import DriftMeter

_DAMAGING_DRIFT, _WIDE_SWING = 0.04, 0.02
_PERIODS_WATCHED = 3


def short_while_swinging(
    legs: Iterable[tuple[float, int]], structure: Structure, period: float, step: float
) -> Iterator[tuple[float, int]]:
    """The `legs`, in steps of `step` where needed. Each is taken before the next is asked for."""
    meter = DriftMeter(structure)
    recent: deque[tuple[float, list[float]]] = deque()
    now, damaged = 0.0, False
    for end, count in legs:
        stories = zip(*(drift for _, drift in recent), strict=True) if damaged else ()
        wide = any(max(story) - min(story) > _WIDE_SWING for story in stories)
        yield end, max(count, round((end - now) / step)) if wide else count
        now, drift = end, meter.read()
        damaged = damaged or max(map(abs, drift)) > _DAMAGING_DRIFT
        recent.append((now, drift))
        while recent[0][0] < now - _PERIODS_WATCHED * period:
            recent.popleft()

"""Hunt and fill (Vamvatsikos and Cornell 2004): which intensities to run next for one record."""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from itertools import pairwise

PLAIN_START_G = 0.1
_LOWEST_G = 0.001
_FIRST_STRIDE, _LONGEST_STRIDE = 1.2, 1.5  # factors on the intensity
_MOST_FAILURES = 8
_DRIFT_EXPONENT = 3  # near collapse, drift grows about as this power of the intensity

# What a run tells the search is its drift over the collapse drift, or else one of these.
COLLAPSED, FAILED = math.inf, math.nan
_Seen = dict[float, float]  # by level


def rounded(value: float) -> float:
    """Six digits, so that the last bits of a period or a spectrum never change a run's key."""
    return float(f"{value:.6g}")


@dataclass(frozen=True)
class Ladder:
    """Intensities in g, a little less than `tolerance` apart, with level 0 at 1 g.

    Two neighboring levels then bracket a collapse, and no run is spent on a finer bracket.
    """

    tolerance: float

    def intensity(self, level: float) -> float:
        return rounded((1 + 0.98 * self.tolerance) ** level)

    def level(self, intensity: float) -> float:
        return math.log(intensity) / math.log(1 + 0.98 * self.tolerance)

    def holds(self, intensity: float) -> bool:
        """Whether this is the intensity of a level, to the digits that a scale factor keeps."""
        return intensity > 0 and math.isclose(
            self.intensity(round(self.level(intensity))), intensity, rel_tol=2e-5
        )


def hunt_and_fill(
    start_g: float,
    *,
    tolerance: float,
    fill: int,
    max_g: float,
    known: tuple[float, float] | None = None,
    strides: Sequence[float] = (),
) -> Generator[list[float], list[float], None]:
    """Yield intensities and be sent what they did, until the lowest collapse is bracketed.

    `fill` more runs then go into the widest gaps below it. If one of those collapses, that lower
    collapse is bracketed in turn. A run that failed says nothing, and is stepped around.

    `known` is an intensity that has been run already, and what it did. It joins in after the hunt,
    and takes the place of two fill runs if it lies below the collapse.

    `strides` are factors on the intensity. They shorten the first steps, from a start that is
    likely to be close to the collapse.
    """
    ladder = Ladder(tolerance)
    top = ladder.level(max_g)
    seen: _Seen = {}
    levels = [min(round(ladder.level(max(start_g, _LOWEST_G))), top)]
    while levels:
        outcomes = yield [ladder.intensity(level) for level in levels]
        seen |= zip(levels, outcomes, strict=True)
        if known and _next_level(seen, ladder, top, strides) is None:
            seen.setdefault(ladder.level(known[0]), known[1])
            fill -= 2 * (ladder.level(known[0]) < _bracket(seen)[0])
            known = None
        if (level := _next_level(seen, ladder, top, strides)) is not None:
            levels = [level]
        else:
            levels, fill = _fill_levels(seen, ladder, fill), 0


def _bracket(seen: _Seen) -> tuple[float, float]:
    """The lowest collapse and the highest survival below it; infinite where there is none."""
    high = min((level for level in seen if seen[level] == COLLAPSED), default=math.inf)
    survivals = (level for level in seen if seen[level] < COLLAPSED and level < high)
    return max(survivals, default=-math.inf), high


def _next_level(seen: _Seen, ladder: Ladder, top: float, strides: Sequence[float]) -> float | None:
    low, high = _bracket(seen)
    failed = sorted(level for level in seen if low < level < high)
    if high - low <= 1 + 1e-9:
        return None
    factor = _FIRST_STRIDE if len(seen) < 3 else _LONGEST_STRIDE
    factor = min([factor, *strides[len(seen) - 1 : len(seen)]])
    stride = max(round(ladder.level(factor)), 1)
    if low == -math.inf and (failed or high < math.inf):
        # Nothing has survived yet. Failures are rarer in weaker shaking, so go down faster.
        level = math.ceil(min(seen)) - stride * max(len(failed), 1)
        if ladder.intensity(level) >= _LOWEST_G and len(failed) < _MOST_FAILURES:
            return level
        return None
    if high == math.inf and max(seen) < top and len(failed) < _MOST_FAILURES // 2:
        if not failed and seen[low] > 0:
            stride = min(stride, max(round(-ladder.level(seen[low]) / _DRIFT_EXPONENT), 1))
        return min(math.floor(max(seen)) + stride, top)
    if len(failed) >= _MOST_FAILURES or (high == math.inf and not failed):
        return None
    # Close in from both ends, on the collapse or on the runs that failed.
    gaps = [(low, failed[0]), (failed[-1], high)] if failed else [(low, high)]
    gaps = [gap for gap in gaps if gap[1] < math.inf]
    below, above = max(gaps, key=lambda gap: gap[1] - gap[0])
    if above - below <= 0.5:
        return None
    middle = (below + above) / 2
    return round(middle) if below < round(middle) < above else middle


def _fill_levels(seen: _Seen, ladder: Ladder, count: int) -> list[float]:
    """Split the widest gaps in the root of the intensity, as the limit states lie low."""
    low, _ = _bracket(seen)
    roots = [0.0, *(math.sqrt(ladder.intensity(level)) for level in seen if level <= low)]
    levels: list[float] = []
    for _ in range(count):
        for below, above in sorted(pairwise(sorted(roots)), key=lambda gap: gap[0] - gap[1]):
            level = round(ladder.level(((below + above) / 2) ** 2))
            root = math.sqrt(ladder.intensity(level))
            if below < root < above and root**2 >= _LOWEST_G:
                levels.append(level)
                roots.append(root)
                break
    return levels

"""Steps on the tangent of an earlier one, for as long as that still solves them.

Between one yield or reversal and the next, most frames are linear. Such a step needs no new
tangent and no new factorization, which are a fifth of its cost, and over half in a large model.
"""

import math
import re
from dataclasses import dataclass

from osmodels.engine import ops
from procedures.analysis.driver import Driver

_WORTHWHILE = 6  # steps on one tangent, to pay for the one that then fails
_SHORTEST_PAUSE, _LONGEST_PAUSE = 2, 256
_REFUSAL = re.compile(
    r"WARNING: NormDispOrUnbalance::test\(\) - failed to converge\s+after: 1 iterations.*?"
    r"analyze failed[^\n]*\n",
    re.DOTALL,
)


@dataclass
class KeptTangent:
    """A step is accepted only if one correction puts its forces in balance.

    Any other is undone, and goes to the `driver`. The pauses grow while tangents do not last, as
    with materials whose curves are smooth.
    """

    driver: Driver
    size: float = math.nan  # of the steps that the tangent was formed for; NaN if there is none
    served: int = 0
    pause: int = _SHORTEST_PAUSE
    paused: int = 0  # steps that the driver has yet to take

    def advance(self, target: float, steps: int) -> bool:
        """As `Driver.advance`."""
        size = (target - self.driver.position()) / steps
        while steps:
            if not self.paused:
                steps = self._left_after_try(target, steps, size)
            if count := min(self.paused, steps):
                steps, self.paused = steps - count, self.paused - count
                if not self.driver.advance(target - steps * size, count):
                    return False
        return True

    def _left_after_try(self, target: float, steps: int, size: float) -> int:
        if not math.isclose(size, self.size, rel_tol=1e-6):
            ops.test("NormDispOrUnbalance", 0.0, self.driver.force_tolerance, 1, 0, 2, 1)
            ops.algorithm("ModifiedNewton", "-factoronce")
            self.size = size
        failed = self.driver.analyze(steps, size)
        left = round((target - self.driver.position()) / size) if failed else 0
        self.served += steps - left
        if failed:
            paid = self.served >= _WORTHWHILE
            self.pause = _SHORTEST_PAUSE if paid else min(2 * self.pause, _LONGEST_PAUSE)
            self.size, self.served, self.paused = math.nan, 0, self.pause
            self.driver.use_usual()
        return left


def without_refusals(log: str) -> str:
    """The engine's messages, less those of steps that only needed a new tangent."""
    return _REFUSAL.sub("", log)

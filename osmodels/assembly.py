"""The pieces that systems are built from, and the bookkeeping of their tags."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from osmodels.engine import ops
from osmodels.structure import DEVICE, LEANING_COLUMN, Floor

GRAVITY_PATTERN = 1


class Assembly:
    """A plane model being built. Loads given to it are gravity loads.

    The only multi-point constraint is a joint's `equalDOF`, which the Plain handler takes. Under
    the other handlers, OpenSees does not undo a failed step.
    """

    def __init__(self, p_delta: bool) -> None:
        self._counts: Counter[str] = Counter()
        self.coordinates: dict[int, tuple[float, float]] = {}
        self.roles: dict[int, str] = {}  # see `Structure.roles`
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.timeSeries("Linear", GRAVITY_PATTERN)
        ops.pattern("Plain", GRAVITY_PATTERN, GRAVITY_PATTERN)
        self.p_delta = p_delta
        self.beam_transform = self.add("geomTransf", "Linear")
        self.column_transform = self.add("geomTransf", "PDelta" if p_delta else "Linear")

    def add(self, command: str, kind: str, *arguments: Any) -> int:
        """Send `command(kind, tag, *arguments)` with the next free tag, and return the tag."""
        self._counts[command] += 1
        getattr(ops, command)(kind, self._counts[command], *arguments)
        return self._counts[command]

    def material(self, kind: str, *arguments: Any) -> int:
        return self.add("uniaxialMaterial", kind, *arguments)

    def element(self, kind: str, *arguments: Any) -> int:
        return self.add("element", kind, *arguments)

    def node(self, x: float, y: float, fixed: tuple[int, int, int] | None = None) -> int:
        tag = len(self.coordinates) + 1
        self.coordinates[tag] = (x, y)
        ops.node(tag, x, y)
        if fixed:
            ops.fix(tag, *fixed)
        return tag

    @property
    def elements(self) -> tuple[int, ...]:
        return tuple(range(1, self._counts["element"] + 1))

    def offset_transform(self, nodes: Sequence[int], ends: Sequence[tuple[float, float]]) -> int:
        """For an element that runs between two points, each joined rigidly to its node."""
        pairs = zip(ends, (self.coordinates[node] for node in nodes), strict=True)
        offsets = [end[axis] - node[axis] for end, node in pairs for axis in (0, 1)]
        return self.add("geomTransf", "Linear", *(("-jntOffset", *offsets) if any(offsets) else ()))

    def floor(self, node: int, mass: float) -> Floor:
        """Lump a floor's mass, which acts only sideways, at one node."""
        ops.mass(node, mass, 0.0, 0.0)
        return Floor(node, self.coordinates[node][1], mass)

    def weigh_down(self, node: int, weight: float, moment: float = 0.0) -> None:
        if weight:
            ops.load(node, 0.0, -weight, moment)

    def link(self, first: int, second: int, axial_rigidity: float) -> int:
        """An elastic pin-ended bar."""
        material = self.material("Elastic", axial_rigidity)
        return self.element("Truss", first, second, 1.0, material, "-doRayleigh", 1)

    def leaning_column(
        self, nodes: Sequence[int], weights: Sequence[float], x: float, axial_rigidity: float
    ) -> None:
        """A pin-ended column at `x` that carries `weights` and leans on `nodes`."""
        if not self.p_delta or not any(weights):
            return
        below = self.node(x, 0.0, fixed=(1, 1, 1))
        for node, weight in zip(nodes, weights, strict=True):
            above = self.node(x, self.coordinates[node][1], fixed=(0, 0, 1))
            column = self.element(
                "elasticBeamColumn", below, above, 1.0, axial_rigidity, 1.0,
                self.column_transform, "-release", 3,
            )  # fmt: skip
            self.roles |= {column: LEANING_COLUMN, self.link(node, above, axial_rigidity): DEVICE}
            self.weigh_down(above, weight)
            below = above

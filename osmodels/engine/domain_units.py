"""A domain in other units, seen in SI: what each analysis command takes and gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

# Commands that carry no length, force or mass. Time is always in seconds.
_UNITLESS = frozenset({
    "algorithm", "analysis", "analyze", "constraints", "domainChange", "eigen", "eleNodes",
    "eleType", "getConstrainedNodes", "getEleTags", "getFixedDOFs", "getNodeTags", "getTime",
    "initialize", "loadConst", "nodeDOFs", "numberer", "rayleigh", "recorder", "region", "remove",
    "system", "systemSize", "testIter", "timeSeries", "version", "wipe", "wipeAnalysis",
    "getConstrainedDOFs", "getRetainedNodes",
    "modalDampingQ",
})  # fmt: skip


@dataclass(frozen=True)
class DomainUnits:
    """The domain's units of force and length in SI, and the y of its base in its own units.

    Of the elements' responses only "force" is converted; a `Probe` converts any other by its
    factor. A command that is not known here is refused, never passed on in the wrong units.
    """

    force: float = 1.0
    length: float = 1.0
    base: float = 0.0

    def send(self, engine: Any, name: str, arguments: tuple[Any, ...]) -> Any:
        command: Callable[..., Any] = getattr(engine, name)
        sent: list[Any] = [name, *arguments]
        match sent:
            case "nodeCoord", node:
                x, y = command(node)
                return [x * self.length, (y - self.base) * self.length]
            case "nodeDisp" | "nodeVel" | "nodeAccel", node, *dof:
                return _scaled(command(node), self._motion, dof)
            case "nodeEigenvector", node, mode, *dof:
                return _scaled(command(node, mode), self._motion, dof)
            case "nodeMass", node, *dof:
                return _scaled(command(node), lambda d: self._action(d) / self._motion(d), dof)
            case "mass", node, *values:
                scales = [self._motion(d) / self._action(d) for d in range(1, len(values) + 1)]
                return command(node, *(a * b for a, b in zip(values, scales, strict=True)))
            case "eleResponse", element, "force":
                scales = self._end_forces(engine, [element])
                return [a * b for a, b in zip(command(*arguments), scales, strict=True)]
            case "load", node, *values:
                return command(node, *(v / self._action(d) for d, v in enumerate(values, 1)))
            case "setNodeDisp", node, dof, value, *flags:
                return command(node, dof, value / self._motion(dof), *flags)
            case "integrator", "DisplacementControl", node, dof, size:
                return command("DisplacementControl", node, dof, size / self._motion(dof))
            case "test", "NormDispIncr", size, *rest:
                return command("NormDispIncr", size / self.length, *rest)
            case "test", "NormDispOrUnbalance" | "NormDispAndUnbalance" as kind, size, force, *rest:
                return command(kind, size / self.length, force / self.force, *rest)
            case "pattern", "UniformExcitation", _, 1 | 2, "-accel", _:
                return command(*arguments, "-fact", 1 / self.length)
            case (
                ("eleResponse", *_)
                | ("pattern", "Plain", *_)
                | ("integrator", "LoadControl" | "Newmark", *_)
            ):
                return command(*arguments)
        if name not in _UNITLESS:
            raise NotImplementedError(f"no conversion of units is known for {name}{arguments}")
        return command(*arguments)

    def recorded(self, engine: Any, recorder: Sequence[Any]) -> list[float] | float:
        """What turns each column of a recorder into SI, from its kind and what it records."""
        match recorder:
            case "Node", "-node", *rest, "disp" | "vel" | "accel":
                count = rest.index("-dof")
                return [self._motion(dof) for dof in rest[count + 1 :]] * count
            case "Element", "-ele", *elements, "force" if isinstance(elements[-1], int):
                return self._end_forces(engine, elements)
            case "Element", *_:
                return 1.0
        raise NotImplementedError(f"no conversion of units is known for the recorder {recorder}")

    def _end_forces(self, engine: Any, elements: Sequence[int]) -> list[float]:
        scales: list[float] = []
        for element in elements:
            sizes = [len(engine.nodeDisp(node)) for node in engine.eleNodes(element)]
            # The nodes that an element adds for itself come last, and it reports no force there.
            reported = len(engine.eleResponse(element, "force"))
            scales += [self._action(d + 1) for size in sizes for d in range(size)][:reported]
        return scales

    def _motion(self, dof: int) -> float:
        return self.length if dof <= 2 else 1.0

    def _action(self, dof: int) -> float:
        return self.force if dof <= 2 else self.force * self.length


def _scaled(values: list[float], scale: Callable[[int], float], dof: list[int]) -> Any:
    if dof:
        return values[dof[0] - 1] * scale(dof[0])
    return [value * scale(number) for number, value in enumerate(values, start=1)]

"""What a picture of a structure shows: its members, its labels, and what carries each point."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from osmodels.component import Component
from osmodels.structure import DEVICE, JOINT, Structure

_MOST_LABELED = 4  # bars of one kind; any more are a pattern, such as a plate's strips
Point = tuple[float, ...]


@dataclass(frozen=True)
class Line:
    element: int
    ends: tuple[int, int]
    role: str  # empty for an ordinary member


@dataclass(frozen=True)
class Label:
    """Upright text on the left (-1) or the right (1) of a point of an element."""

    text: str
    point: Point
    side: int
    element: int


def is_area(part: Component) -> bool:
    return len(part.outline) > 2


def is_bar(part: Component) -> bool:
    return len(part.points) == 2


def lines(structure: Structure) -> list[Line]:
    """Every element's edges, but for devices and for strips, which lie between their own points."""
    strips = {part.force.element for part in structure.components if part.drawn_between_points}
    return [line for line in edges(structure) if line.element not in strips]


def edges(structure: Structure) -> list[Line]:
    """Every element's edges, but for devices. Members run on across the joints."""
    every = [
        Line(element, pair, structure.roles.get(element, ""))
        for element, ends in structure.elements.items()
        for pair in pairwise(ends + ends[:1] if len(ends) > 2 else ends)
        if math.dist(*(structure.nodes[node] for node in pair)) > 1e-9
    ]
    drawn = [line for line in every if line.role not in (DEVICE, JOINT)]
    joints = [line for line in every if line.role == JOINT]
    return drawn + _across(structure, drawn, joints) if joints else drawn


def _across(structure: Structure, drawn: list[Line], joints: list[Line]) -> list[Line]:
    """From each member's end at a joint's face, straight on to the opposite face."""
    nodes = sorted({node for line in joints for node in line.ends})
    places = np.array([structure.nodes[node] for node in nodes])
    reach = 2 * max(math.dist(*map(structure.nodes.__getitem__, line.ends)) for line in joints)
    found = {}
    for line in drawn:
        for start, end in (line.ends, line.ends[::-1]):
            offsets = places - structure.nodes[end]
            gaps = np.hypot(*offsets.T)
            way = np.subtract(structure.nodes[end], structure.nodes[start])
            ahead = (offsets @ way > 0.999 * gaps * np.hypot(*way)) & (gaps > 1e-6)
            gaps_ahead = np.where(ahead, gaps, np.inf)
            if gaps.min() < 1e-6 and gaps_ahead.min() <= 1.001 * reach:
                faces = frozenset((gaps.argmin(), gaps_ahead.argmin()))
                found[faces] = replace(line, ends=(end, nodes[gaps_ahead.argmin()]))
    return list(found.values())


def members(structure: Structure) -> list[Line]:
    """The lines that no component draws for itself."""
    bars = {part.force.element for part in structure.components if is_bar(part)}
    return [line for line in lines(structure) if line.element not in bars]


def labels(structure: Structure) -> list[Label]:
    """One for each role, and one for each kind of bar of which there are few."""
    by_role: dict[str, list[Line]] = defaultdict(list)
    for line in lines(structure):
        if line.role:
            by_role[line.role].append(line)
    found = []
    for role, own in by_role.items():
        # Of several columns, the last takes the label: between them it would name the frame.
        last = max(structure.nodes[line.ends[0]][0] for line in own)
        own = [line for line in own if structure.nodes[line.ends[0]][0] > last - 1e-3]
        points = np.array([structure.nodes[node] for line in own for node in line.ends])
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        arms = (part.outline for part in structure.components if len(part.outline) == 2)
        arms_x = [[x for x, _ in arm] for arm in arms]
        middle[0] = max([middle[0], *(max(x) for x in arms_x if min(x) <= last <= max(x))])
        found.append(Label(role, tuple(middle.tolist()), 1, own[len(own) // 2].element))
    by_kind: dict[str, list[Component]] = defaultdict(list)
    for part in structure.components:
        if not part.rotational and not part.drawn_between_points:
            by_kind[part.kind].append(part)
    for place, (kind, parts) in enumerate(by_kind.items()):
        if len(parts) <= _MOST_LABELED:
            point = tuple(np.mean(parts[0].points, axis=0).tolist())
            found.append(Label(kind.capitalize(), point, (-1) ** place, parts[0].force.element))
    return found


class Carriers:
    """Finds the two nodes between which a point moves."""

    def __init__(self, structure: Structure) -> None:
        own = lines(structure)
        self.pairs = [line.ends for line in own] + [(node, node) for node in structure.supports]
        self._elements = np.array([line.element for line in own] + [-1] * len(structure.supports))
        ends = np.array([[structure.nodes[node][:2] for node in pair] for pair in self.pairs])
        self._starts, self._spans = ends[:, 0], ends[:, 1] - ends[:, 0]
        self._squares = np.maximum((self._spans**2).sum(axis=1), 1e-18)

    def of(self, point: Point, element: int) -> tuple[int, int, float]:
        """The nodes of the nearest line, and the share of the way along it.

        Where several pass through the point, the line of `element` carries it.
        """
        offsets = np.subtract(point[:2], self._starts)
        shares = np.clip((offsets * self._spans).sum(axis=1) / self._squares, 0, 1)
        gaps = np.hypot(*(offsets - shares[:, None] * self._spans).T)
        nearest = int(np.argmin(gaps - 1e-6 * (self._elements == element)))
        return *self.pairs[nearest], float(shares[nearest])

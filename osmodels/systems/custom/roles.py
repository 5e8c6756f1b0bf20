"""Which of a user's elements are leaning columns, links or panel zones. Only drawings ask."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

import numpy as np

from osmodels.engine import Command
from osmodels.structure import DEVICE, JOINT, LEANING_COLUMN
from osmodels.systems.custom.commands import groups
from osmodels.systems.custom.layout import Layout

_JOINTS = ("Joint2D", "beamColumnJoint")
_LARGEST_PANEL = 0.5  # of the lowest story's height
_PIN = 1e-3  # of a typical member's bending stiffness
_LEANING_LOAD = 0.1  # of the vertical nodal loads; a spine that only spreads the drift has less
_Place = tuple[float, float]


def element_roles(
    layout: Layout, commands: Sequence[Command], assessed: Collection[int]
) -> dict[int, str]:
    """For `Structure.roles`. An element that is in doubt, or `assessed`, stays a member."""
    elements = layout.survey.elements
    places = {node: (round(x, 4), round(y, 4)) for node, (x, y) in layout.points.items()}
    ends = {tag: [places[node] for node in element.nodes] for tag, element in elements.items()}
    joints = {*_panel_bars(layout, ends), *(t for t, e in elements.items() if e.name in _JOINTS)}
    pinned, bodies = _pinned(layout, ends)
    bars = {tag for tag in pinned if _span(ends[tag], 0) and not _span(ends[tag], 1)}
    parts = groups(pair for tag in ends.keys() - bars for pair in pairwise(ends[tag]))
    part_of = {place: number for number, part in enumerate(parts) for place in part}

    members: list[list[int]] = [[] for _ in parts]
    for tag in ends.keys() - bars:
        if len(set(ends[tag])) > 1:
            members[part_of[ends[tag][0]]].append(tag)
    weights = _vertical_loads(commands, places)
    tallest = np.diff(layout.levels).max()

    def leans(part: list[_Place], own: list[int]) -> bool:
        if not own or _span(part, 0) or not pinned.issuperset(own) or {*own} & {*assessed}:
            return False
        is_continuous = any(_span(bodies.get(tag, ends[tag]), 1) > 1.2 * tallest for tag in own)
        weight = sum(weights[place] for place in part)
        return not is_continuous or weight > _LEANING_LOAD * weights.total()

    leaning = {number for number, part in enumerate(parts) if leans(part, members[number])}
    if len(leaning) == sum(map(bool, members)):  # they would have nothing to lean on
        leaning = set()
    roles = dict.fromkeys(joints, JOINT)
    roles |= {tag: LEANING_COLUMN for number in leaning for tag in members[number]}
    elastic = _elastic_trusses(commands)
    for tag in bars - {*assessed}:
        # A bar of several elements is judged by its two ends.
        line = bodies.get(tag, ends[tag])
        joined = {part_of[place] for place in line if place in part_of}
        joined = {number for number in joined if members[number]}
        between_frames = tag in elastic and any(_span(parts[number], 0) for number in joined)
        if len(joined) > 1 and (joined & leaning or between_frames) and not elements[tag].loaded:
            roles[tag] = DEVICE
    return roles


def _span(places: Sequence[_Place], axis: int) -> float:
    return max(place[axis] for place in places) - min(place[axis] for place in places)


def _is_elastic_beam(kind: str) -> bool:
    return "Elastic" in kind and "Beam" in kind


def _panel_bars(layout: Layout, ends: dict[int, list[_Place]]) -> Iterator[int]:
    """Short elastic elements that close a small ring."""
    largest = _LARGEST_PANEL * np.diff(layout.levels).min()
    short = {
        tag: pair
        for tag, pair in ends.items()
        if _is_elastic_beam(layout.survey.elements[tag].kind) and 0 < math.dist(*pair) < largest
    }
    neighbors = defaultdict(set)
    for first, second in short.values():
        neighbors[first].add(second)
        neighbors[second].add(first)
    for tag, (start, end) in short.items():
        seen, waiting = {start}, neighbors[start] - {end}
        while waiting and end not in waiting:
            seen.add(place := waiting.pop())
            waiting |= {n for n in neighbors[place] - seen if math.dist(n, start) < largest}
        if waiting:
            yield tag


def _pinned(
    layout: Layout, ends: dict[int, list[_Place]]
) -> tuple[set[int], dict[int, list[_Place]]]:
    """The elastic elements that pass no moment to the ground or around a corner.

    For those that bend, it also gives the places of all that bends with them.
    """
    survey = layout.survey
    least = _PIN * _typical_rigidity(layout, ends) / np.diff(layout.levels).mean()
    plain, stiff = set(), set()
    for tag, element in survey.elements.items():
        if "Truss" in element.kind or _is_elastic_beam(element.kind):
            plain.add(tag)
            stiffness = element.bending
        elif element.kind == "ZeroLength":
            stiffness = element.spring[1] if element.spring else 0.0
        else:
            stiffness = math.inf
        if stiffness > least:
            stiff.add(tag)
    pairs = [pair for tag in stiff for pair in pairwise(survey.elements[tag].nodes)]
    body_of: dict[int, list[_Place]] = {}
    for nodes in groups([*pairs, *survey.turn_together]):
        body = [(round(x, 4), round(y, 4)) for x, y in map(layout.points.__getitem__, nodes)]
        if not (survey.cannot_turn.intersection(nodes) or (_span(body, 0) and _span(body, 1))):
            body_of |= dict.fromkeys(nodes, body)
    first = {tag: survey.elements[tag].nodes[0] for tag in plain & stiff}
    bodies = {tag: body_of[node] for tag, node in first.items() if node in body_of}
    return (plain - stiff) | bodies.keys(), bodies


def _typical_rigidity(layout: Layout, ends: dict[int, list[_Place]]) -> float:
    """The median of 6EI by length, since short rigid offsets can outnumber the members."""
    members = {tag: e.bending for tag, e in layout.survey.elements.items() if e.bending > 0}
    if not members:
        return 0.0
    lengths = np.array([math.dist(*ends[tag]) for tag in members])
    rigidities = lengths * list(members.values())
    order = np.argsort(rigidities)
    middle = np.searchsorted(lengths[order].cumsum(), 0.51 * lengths.sum())
    return float(rigidities[order[middle]])


def _vertical_loads(commands: Sequence[Command], places: dict[int, _Place]) -> Counter[_Place]:
    loads: Counter[_Place] = Counter()
    for name, arguments in commands:
        if name == "load" and arguments[0] in places and len(arguments) > 2:
            loads[places[arguments[0]]] += 0 if isinstance(arguments[2], str) else abs(arguments[2])
    return loads


def _elastic_trusses(commands: Sequence[Command]) -> set[int]:
    elastic = {a[1] for name, a in commands if name == "uniaxialMaterial" and a[0] == "Elastic"}
    trusses = [a for name, a in commands if name == "element" and a[0].lower().endswith("truss")]
    return {a[1] for a in trusses if elastic.intersection(a[5:6])}

"""A moment frame's `Sketch`. It has every hinge and joint, and the same elastic stiffness."""

import math
from collections.abc import Hashable, Sequence

import numpy as np

from osmodels.component import History
from osmodels.components.hinge import Envelope, Hinge
from osmodels.components.member import Member
from osmodels.sketch import Corners, Sketcher, Spring
from osmodels.systems.moment_frame.layout import Level

_PUSH = np.linspace(0, 0.25, 501)  # in rad
_SHORTEST_FALL = 1e-9  # in rad, so that its slope is finite


def sketch_frame(levels: Sequence[Level], fixed_base: bool, p_delta: bool) -> Sketcher:
    """Freedoms are ("sway", floor), and ("rise", "turn" or "beams", floor, line)."""
    sketcher = Sketcher([("sway", level.number) for level in levels])
    for level in levels:
        floor, beams_turn = level.number, {}
        for place, column in level.columns:
            line = place.line
            sketcher.free(("rise", floor, line), ("turn", floor, line))
            if not fixed_base:
                sketcher.free(("turn", 0, line))
            add_column(sketcher, column, floor, line, place.load, p_delta)
            stretch = {("rise", floor, line): 1, ("rise", floor - 1, line): -1}
            sketcher.stiffen(stretch, column.axial_rigidity / column.span.clear)
            beams_turn[line] = "turn", floor, line
        for joint, panel in level.joints:
            if panel:
                columns, beams = beams_turn[joint.line], ("beams", floor, joint.line)
                sketcher.free(beams)
                shear = {beams: 1 / joint.factor, columns: -1 / joint.factor}
                sketcher.add_in_series(panel.springs(), shear)
                beams_turn[joint.line] = beams
        for at, beam in level.beams:
            if not at.pinned:
                lines = at.bay, at.bay + 1
                rises = [("rise", floor, line) for line in lines]
                chord = _chord(beam, rises, [beams_turn[line] for line in lines], 1.0)
                _add_member(sketcher, beam, chord, line_load=at.load)
    return sketcher


def add_column(
    sketcher: Sketcher, column: Member, story: int, line: Hashable, load: float, p_delta: bool
) -> None:
    floors, span = (story - 1, story), column.span
    turns = [("turn", floor, line) for floor in floors]
    chord = _chord(column, [("sway", floor) for floor in floors], turns, -1.0)
    _add_member(sketcher, column, chord, axial=load)
    if p_delta:
        sketcher.stiffen(chord, -load * span.clear)
        for turn, offset in zip(turns, span.offsets, strict=True):
            sketcher.stiffen({turn: 1}, -load * offset)


def add_leaning(sketcher: Sketcher, weights: Sequence[float], heights: Sequence[float]) -> None:
    for at, height in enumerate(heights):
        sketcher.stiffen({("sway", at + 1): 1, ("sway", at): -1}, -sum(weights[at:]) / height)


def _chord(
    member: Member, moves: Sequence[Hashable], turns: Sequence[Hashable], across: float
) -> dict[Hashable, float]:
    """The rotation of the line between its hinges. The ends' turns are the first two keys."""
    span = member.span
    arms = [-(offset + span.inset) for offset in span.offsets]
    factors = np.array([*arms, -across, across]) / span.between_hinges
    return dict(zip((*turns, *moves), factors.tolist(), strict=True))


def _add_member(
    sketcher: Sketcher,
    member: Member,
    chord: dict[Hashable, float],
    *,
    axial: float = 0.0,
    line_load: float = 0.0,
) -> None:
    span, (start, end, *_) = member.span, chord
    against = {freedom: -factor for freedom, factor in chord.items()}
    bends = chord | {start: chord[start] - 1}, against | {end: against[end] + 1}
    first, second = (1 / (hinge.stiffness * span.hinge_length) for hinge in member.hinges)
    middle = (span.clear - 2 * span.hinge_length) * (first + second) / 2
    shear = span.clear / (member.shear_rigidity * span.between_hinges**2)
    splice = span.clear * (first - second) / 24
    beside = middle / 4 + np.array([[shear + splice, -shear], [-shear, shear - splice]])
    springs = [_spring(hinge, axial) for hinge in member.hinges]
    sketcher.add(springs, bends, beside, sag=middle * line_load * span.between_hinges**2 / 16)


def _spring(hinge: Hinge, axial: float) -> Spring:
    sides, full_loops = (hinge.positive, hinge.negative), hinge.rule in ("imk-steel", "bilinear")
    return Spring(
        stiffness=hinge.stiffness,
        corners=(_corners(sides[0], hinge.stiffness), _corners(sides[1], hinge.stiffness)),
        ultimate=(sides[0].ultimate_deformation, sides[1].ultimate_deformation),
        fatal=(_fatal(hinge, _PUSH, axial), _fatal(hinge, -_PUSH, axial)),
        pinching=None if full_loops else hinge.pinching,
        energy_capacity=hinge.energy_capacity or math.inf,
        only_cap_deteriorates=hinge.only_cap_deteriorates,
        unloading_share=hinge.unloading_share * full_loops,
    )


def _corners(side: Envelope, stiffness: float) -> Corners:
    corners = [(side.yield_deformation, side.yield_force), (side.cap_deformation, side.cap_force)]
    if side.cracking_force:
        corners.insert(0, (side.cracking_force / stiffness, side.cracking_force))
    if fall := side.softening_deformation * (1 - side.residual_force / side.cap_force):
        corners.append((side.cap_deformation + max(fall, _SHORTEST_FALL), side.residual_force))
    return tuple(corners)


def _fatal(hinge: Hinge, rotations: np.ndarray, axial: float) -> float:
    """Under its gravity load."""
    zeros = np.zeros(len(rotations))
    found = hinge.review.gives_way(History(zeros, rotations, {"axial": zeros + axial}))
    return abs(float(rotations[found[0]])) if found else math.inf

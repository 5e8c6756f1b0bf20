"""A moment frame's stories, and the place of each member and joint: its size and its load."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from statistics import fmean
from typing import TypeVar

from osmodels.components.member import Span
from osmodels.description import ForceOrZero, LineLoad, Names, OneOrEach
from osmodels.errors import ModelError, naming
from osmodels.model import Story

_Value = TypeVar("_Value")
_LEAST_FACTOR = 0.25  # of the scissors; below it the frame is more joint than member


class FrameStory(Story):
    beam_load: OneOrEach[LineLoad] = 0.0
    column_loads: OneOrEach[ForceOrZero] = 0.0
    leaning_load: ForceOrZero | None = None
    columns: Names
    upper_columns: Names | None = None
    beams: Names


@dataclass(frozen=True, kw_only=True)
class BeamPlace:
    """Stories, bays and column lines are counted from 1."""

    story: int
    bay: int
    section: str
    span: Span
    load: float  # on each metre
    pinned: bool


@dataclass(frozen=True, kw_only=True)
class ColumnPlace:
    story: int
    line: int
    sections: tuple[str, str]  # at the bottom and at the top
    span: Span
    load: float  # the tributary gravity load


@dataclass(frozen=True, kw_only=True)
class JointPlace:
    """Where a column line meets the floor above `story`, with at least one rigid beam."""

    story: int
    line: int
    width: float
    height: float
    factor: float  # see `add_panel`
    below: ColumnPlace
    above: ColumnPlace | None
    beams: tuple[BeamPlace, ...]  # the rigid ones, from the left


def each(given: tuple[_Value, ...] | _Value, count: int, key: str, per: str) -> tuple[_Value, ...]:
    """A story's key that holds one value, or one for each bay or column line."""
    values = given if isinstance(given, tuple) else (given,)
    if len(values) not in (1, count):
        many, one = ("sections", "name") if isinstance(values[0], str) else ("values", "value")
        raise ModelError(
            f"{key}: the list has {len(values)} {many}; give one {one}, "
            f"or {count}, one for each {per}"
        )
    return values * count if len(values) == 1 else values


class Places:
    """`depth` is a section's, in the frame's plane. Joints have a size only if `sized`."""

    def __init__(
        self,
        bays: Sequence[float],
        stories: Sequence[FrameStory],
        pinned_bays: Sequence[int],
        depth: Callable[[str], float],
        sized: bool,
        pinned_base: bool,
    ) -> None:
        self._bays, self._stories, self._pinned = bays, stories, pinned_bays
        self._depth, self._sized, self._pinned_base = cache(depth), sized, pinned_base
        self._numbers, self._lines = range(1, len(stories) + 1), range(1, len(bays) + 2)
        self.beams = [[self._beam(n, bay) for bay in self._lines[:-1]] for n in self._numbers]
        self.column_loads = [self._on_lines(n, "column_loads") for n in self._numbers]
        self.columns: list[list[ColumnPlace]] = []
        loads = [0.0] * len(self._lines)
        for n in reversed(self._numbers):
            loads = [load + self._floor_load(n, at) for at, load in enumerate(loads, start=1)]
            self.columns.insert(0, [self._column(n, at, loads[at - 1]) for at in self._lines])

    def on_beams(self, story: int) -> float:
        return sum(beam.load * beam.span.length for beam in self.beams[story - 1])

    def on_frame(self, story: int) -> float:
        return self.on_beams(story) + sum(self.column_loads[story - 1])

    def on_leaning_column(self, story: int) -> float:
        given = self._stories[story - 1]
        if given.leaning_load is not None:
            return given.leaning_load
        return max(given.floor_weight - self.on_frame(story), 0.0)

    def joint(self, story: int, line: int) -> JointPlace | None:
        width, height = self._joint_size(story, line)
        if not height:
            return None
        beams = tuple(self.beams[story - 1][bay - 1] for bay in self._rigid_bays(line))
        columns = [row[line - 1] for row in self.columns[story - 1 : story + 1]]
        # Twice the distance to the point of no moment: mid-height, or a pinned base.
        heights = [c.span.length * (1 + (self._pinned_base and c.story == 1)) for c in columns]
        factor = 1 - width / fmean(beam.span.length for beam in beams) - height / fmean(heights)
        if factor < _LEAST_FACTOR:
            raise ModelError(
                f"story {story}, joint {line}: it is {width:.2f} m wide and {height:.2f} m high, "
                "which is most of its bay and story; check the sections and the units"
            )
        return JointPlace(
            story=story, line=line, width=width, height=height, factor=factor,
            below=columns[0], above=columns[1] if len(columns) > 1 else None, beams=beams,
        )  # fmt: skip

    def _on_lines(self, story: int, key: str) -> tuple:
        given = self._stories[story - 1]
        value = getattr(given, key)
        value = given.columns if value is None else value
        return each(value, len(self._lines), f"story {story}, {key}", "column line")

    def _in_bays(self, story: int, key: str) -> tuple:
        value = getattr(self._stories[story - 1], key)
        return each(value, len(self._bays), f"story {story}, {key}", "bay")

    def _rigid_bays(self, line: int) -> list[int]:
        return [b for b in (line - 1, line) if b in self._lines[:-1] and b not in self._pinned]

    def _depth_of(self, story: int, key: str, at: int) -> float:
        names = self._in_bays(story, key) if key == "beams" else self._on_lines(story, key)
        with naming(f"story {story}, {key} ({names[at - 1]})"):
            return self._depth(names[at - 1])

    def _joint_size(self, story: int, line: int) -> tuple[float, float]:
        """The depths of the column below and of the deeper rigid beam."""
        if not (self._sized and story and (bays := self._rigid_bays(line))):
            return 0.0, 0.0
        top = "upper_columns" if self._stories[story - 1].upper_columns else "columns"
        return self._depth_of(story, top, line), max(
            self._depth_of(story, "beams", b) for b in bays
        )

    def _floor_load(self, story: int, line: int) -> float:
        beside = self.beams[story - 1][max(line - 2, 0) : line]
        from_beams = sum(beam.load * beam.span.length / 2 for beam in beside)
        return from_beams + self.column_loads[story - 1][line - 1]

    def _beam(self, story: int, bay: int) -> BeamPlace:
        section, pinned = self._in_bays(story, "beams")[bay - 1], bay in self._pinned
        left, right = (0.0 if pinned else self._joint_size(story, at)[0] for at in (bay, bay + 1))
        span = Span(self._bays[bay - 1], (left / 2, right / 2))
        _require_slender(
            f"story {story}, beams ({section})", self._depth_of(story, "beams", bay), span
        )
        load = self._in_bays(story, "beam_load")[bay - 1]
        return BeamPlace(story=story, bay=bay, section=section, span=span, load=load, pinned=pinned)

    def _column(self, story: int, line: int, load: float) -> ColumnPlace:
        keys = "columns", "upper_columns"
        lower, upper = (self._on_lines(story, key)[line - 1] for key in keys)
        below, above = (self._joint_size(at, line)[1] for at in (story - 1, story))
        span = Span(self._stories[story - 1].height, (below / 2, above / 2))
        depth = max(self._depth_of(story, key, line) for key in keys)
        _require_slender(f"story {story}, columns ({lower})", depth, span)
        if lower != upper and span.length / 2 - max(span.offsets) < depth:
            raise ModelError(
                f"story {story}, upper_columns ({upper}): the story is too short for a splice, "
                "which would lie within a column's depth of a hinge; splice in another story"
            )
        return ColumnPlace(story=story, line=line, sections=(lower, upper), span=span, load=load)


def _require_slender(where: str, depth: float, span: Span) -> None:
    if depth >= span.length:
        raise ModelError(f"{where}: the section is deeper than the member is long; check the units")
    if depth >= span.clear:
        raise ModelError(
            f"{where}: the joints leave {max(span.clear, 0):.2f} m of its {span.length:.2f} m, "
            'which is less than its depth; check the sections, or set joints = "centerline"'
        )

"""The paper's nine frames: sized here, with its periods and its hysteresis rules."""

from typing import Any, cast

import numpy as np

from osmodels.components.hinge import MemberHinge
from osmodels.errors import AnalysisError
from osmodels.systems.moment_frame.rc.frame import RCMomentFrame
from osmodels.units import MPa, kgf
from procedures.analysis.modal import modal

FRAMES = {
    f"{bays}b-{stories}s": (bays, stories)
    for bays, heights in ((2, (3, 5, 7)), (3, (5, 7, 9)), (4, (5, 7, 9)))
    for stories in heights
}
RULES: dict[str, dict[str, Any]] = {  # by the paper's names
    "bilinear": {"hysteresis": "peak-oriented"},
    "clough": {"hysteresis": "clough"},
    "takeda": {"hysteresis": "takeda", "alpha": 2.0, "beta": 0.1},
}
_PERIOD_WITHIN = 1e-3


def brief(bays: int, stories: int) -> dict:
    floor = {"height": 3.2, "dead_load": 2480 * kgf, "live_load": 800 * kgf}
    roof = {"height": 3.2, "dead_load": 2400 * kgf, "live_load": 600 * kgf}
    return {
        "system": "rc-moment-frame",
        "name": f"{bays} bays, {stories} stories",
        "bays": [4.0] * bays,
        "joints": "centerline",
        "hysteresis": "clough",
        "damping": 0.05,
        "live_share": 0.2,
        "site": {"code": "standard2800", "edition": 3, "a": 0.35, "soil": "II"},
        "seismic": {"r": 10},
        "concrete": {"fc": 25 * MPa, "expected_ratio": 1.0},
        "rebar": {"fy": 400 * MPa, "expected_ratio": 1.0},
        "stories": [*[floor] * (stories - 1), roof],
    }


def at_period(frame: RCMomentFrame, period: float) -> RCMomentFrame:
    """Scale the bending stiffness of all members by one factor, to give this first period."""
    factor = 1.0
    for _ in range(20):  # axial stiffness and P-delta do not scale, so one step is not enough
        scaled = _with_sections(frame, hinge={"stiffness_factor": factor})
        ratio = float(modal(scaled).periods[0]) / period
        if abs(ratio - 1) < _PERIOD_WITHIN:
            return scaled
        factor = round(factor * ratio**2, 4)  # so that every machine finds the same stored runs
    raise AnalysisError(f"{frame.title}: no bending stiffness gives a period of {period:g} s")


def stiffness_factor(frame: RCMomentFrame) -> float:
    hinge = next(iter(frame.sections.values())).hinge
    return hinge.stiffness_factor if hinge else 1.0


def with_rule(
    frame: RCMomentFrame, rule: str, *, slip: bool = False, on_joints: bool = False, **changes: Any
) -> RCMomentFrame:
    """Members as in the paper: they start uncracked, are not pinched and do not fail in shear.

    `slip` keeps Haselton's yield rotations. `on_joints` takes gravity off the beams, which then do
    not crack under it. `changes` replace keys of the frame.
    """
    frame = frame.replace(**RULES[rule] | changes, pinching=1.0, shear_failure=False)
    frame = _loaded_on_joints(frame) if on_joints else frame
    if rule == "bilinear":
        return _with_sections(frame, stiffness_ratio=1.0)
    return frame if slip else _in_bending_alone(frame)


def _loaded_on_joints(frame: RCMomentFrame) -> RCMomentFrame:
    widths = np.convolve(frame.bays, [0.5, 0.5])
    stories = [
        story.replace(beam_load=0.0, column_loads=(widths * story.beam_load).tolist())
        for story in frame.stories
    ]
    return frame.replace(stories=stories)


def _in_bending_alone(frame: RCMomentFrame) -> RCMomentFrame:
    """IDARC's members follow their sections' curves, with no slip. Each gets its own section."""
    ends = {part.member: part for part in modal(frame).structure.components}
    sections = {}

    def own(member: str, name: str) -> str:
        ratio = _secant_ratio(cast(MemberHinge, ends[member]))
        sections[key := f"{name} at {ratio:g}"] = frame.sections[name].replace(
            stiffness_ratio=ratio
        )
        return key

    stories = [
        story.replace(
            columns=[own(f"story {n} column {i}", name) for i, name in enumerate(story.columns, 1)],
            beams=[own(f"floor {n} beam {i}", name) for i, name in enumerate(story.beams, 1)],
        )
        for n, story in enumerate(frame.stories, 1)
    ]  # fmt: skip
    return frame.replace(sections=sections, stories=stories)


def _secant_ratio(end: MemberHinge) -> float:
    """Secant stiffness to yield over the initial one, if all but M/EI lies in the hinge's length.

    That length is close to what IDARC's spread plasticity gives. Both directions share one ratio.
    """
    section = end.law.review.curvatures(None)
    assert section
    at_yield, _, length = section
    elastic = np.array([end.positive.yield_force, end.negative.yield_force]) / end.stiffness
    rotation = elastic + (at_yield - elastic / end.elastic_length) * length
    return round(float(np.mean(elastic / rotation)), 2)  # so that stored runs are found again


def _with_sections(frame: RCMomentFrame, **changes: Any) -> RCMomentFrame:
    return frame.replace(sections={k: one.replace(**changes) for k, one in frame.sections.items()})

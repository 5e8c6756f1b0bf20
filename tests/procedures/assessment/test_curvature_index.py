"""The Park-Ang index on curvatures, term by term."""

import numpy as np
import pytest
from frames import northridge, rc_frame
from pytest import approx

import procedures

END, LENGTH = "floor 1 beam 1, right", 4.0
HINGE = LENGTH / 10


def uncracked_rigidity(frame):
    shape = frame.sections["B40"]
    return 4700e3 * np.sqrt(frame.concrete.fc) * shape.width * shape.depth**3 / 12


def hogging(frame, drift):
    """A beam end's envelope, section curve, peak rotation and moment, and its index."""
    push = procedures.pushover(frame, drift=drift)
    at = [part.name for part in push.structure.components].index(END)
    peak = push.component_deformation[:, at].argmin()
    return (
        push.structure.components[at].negative,
        procedures.moment_curvature(frame, "B40", hogging=True),
        -push.component_deformation[peak, at],
        -push.component_force[peak, at],
        lambda **keys: procedures.park_ang(push, 0.0, basis="curvature", **keys).components[at],
    )


def crushed(curve):
    return np.interp(0.004, curve.concrete_strain, curve.curvature)


def test_a_cracked_member_yields_with_its_section():
    frame = rc_frame(hysteresis="peak-oriented")
    side, curve, rotation, moment, index = hogging(frame, 0.04)
    peak = curve.yield_curvature + (rotation - side.yield_deformation) / HINGE
    back = curve.yield_curvature * moment / side.yield_force
    assert index(crushing_strain=0.004) == approx((peak - back) / (crushed(curve) - back))
    assert index(crushing_strain=0.004, subtract_recoverable=False) == approx(peak / crushed(curve))


def test_the_capacity_is_no_more_than_the_hinges_own():
    side, curve, rotation, _, index = hogging(rc_frame(hysteresis="peak-oriented"), 0.04)
    peak, failure = (
        curve.yield_curvature + (at - side.yield_deformation) / HINGE
        for at in (rotation, side.failure_deformation)
    )
    assert failure < curve.ultimate.curvature
    assert index(subtract_recoverable=False) == approx(peak / failure)


@pytest.mark.parametrize("rule", ["clough", "takeda"])
def test_between_cracking_and_yield_it_follows_the_moment(rule):
    frame = rc_frame(hysteresis=rule)
    side, curve, rotation, moment, index = hogging(frame, 0.002)
    assert side.cracking_force < moment < side.yield_force
    rigidity = uncracked_rigidity(frame)
    moments = side.cracking_force, side.yield_force
    peak = np.interp(moment, moments, (side.cracking_force / rigidity, curve.yield_curvature))
    back = moment / rigidity
    if rule == "takeda":  # it unloads toward twice the opposite yield moment, on the elastic line
        pivot = 2 * procedures.moment_curvature(frame, "B40").nominal.moment
        back = moment * (peak + pivot / rigidity) / (moment + pivot)
    by_hand = (peak - back) / (crushed(curve) - back)
    assert index(crushing_strain=0.004) == approx(by_hand, rel=1e-3)


def test_a_member_that_never_cracks_has_its_gross_curvature():
    frame = rc_frame(hysteresis="peak-oriented")
    sections = {name: one.replace(stiffness_ratio=1.0) for name, one in frame.sections.items()}
    side, curve, rotation, moment, index = hogging(frame.replace(sections=sections), 0.0005)
    assert moment < side.yield_force
    total = index(crushing_strain=0.004, subtract_recoverable=False)
    assert total == approx(moment / uncracked_rigidity(frame) / crushed(curve), rel=1e-4)


def test_the_energy_term_and_the_weights():
    frame = rc_frame(hysteresis="clough")
    run = procedures.time_history(frame, northridge(0.4, seconds=9))
    parts, force, turn = run.structure.components, run.component_force, run.component_deformation
    work = ((force[1:] + force[:-1]) / 2 * np.diff(turn, axis=0)).sum(axis=0)
    energy = work - (force[-1] ** 2 - force[0] ** 2) / [2 * part.stiffness for part in parts]
    without, found = (
        procedures.park_ang(run, beta, basis="curvature", crushing_strain=0.004)
        for beta in (0, 0.1)
    )
    at = [part.name for part in parts].index(END)
    curves = [procedures.moment_curvature(frame, "B40", hogging=side) for side in (False, True)]
    capacity = np.mean([curve.nominal.moment * crushed(curve) * HINGE for curve in curves])
    assert found.components[at] - without.components[at] == approx(0.1 * energy[at] / capacity)

    worse, of_members = (
        found.components.reshape(-1, 2).max(axis=1),
        energy.reshape(-1, 2).sum(axis=1),
    )
    story = np.array([part.story for part in parts[::2]])
    weights = [of_members[story == n].sum() for n in np.unique(story)]
    stories = [
        np.average(worse[story == n], weights=of_members[story == n]) for n in np.unique(story)
    ]
    assert found.stories == approx(stories, rel=1e-3)
    assert found.overall == approx(np.average(stories, weights=weights), rel=1e-3)

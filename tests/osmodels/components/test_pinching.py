"""Pinched RC hinges: their loops by hand, and what a solver needs of them."""

from dataclasses import replace

import numpy as np
import pytest
from frames import rc_frame
from hinge_rig import drive, example_hinge, work
from pytest import approx

import procedures
import records
from osmodels.engine import ops

pytestmark = pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")

LAWS = {
    "imk": lambda: example_hinge("imk"),
    "thin": lambda: example_hinge("imk", "column", pinching=0.1),
    "full rule": lambda: replace(example_hinge("imk", "column"), only_cap_deteriorates=False),
    "peak-oriented": lambda: example_hinge("peak-oriented", pinching=0.4),
    "clough": lambda: example_hinge("clough", "column", pinching=0.5),
    "takeda": lambda: example_hinge("takeda", pinching=0.5, beta=0.3),
}


@pytest.fixture(params=LAWS)
def hinge(request):
    return LAWS[request.param]()


def steepest(hinge, rotation, moment):
    return np.abs(np.diff(moment) / np.diff(rotation)).max() / hinge.stiffness


def plastic_part(hinge, peak):
    return peak - hinge.envelope_moment(peak) / hinge.stiffness


@pytest.mark.parametrize("pinching", [0.1, 0.25, 0.6])
def test_the_reloading_path_by_hand(pinching):
    hinge, peak = example_hinge("imk", "column", pinching=pinching), 0.03
    top, plastic = hinge.envelope_moment(peak), plastic_part(hinge, peak)
    corners = [-plastic, plastic / 2, peak]
    at_pinch = pinching * top * 1.5 * plastic / (peak + plastic)
    rotation, moment = (x[-200:] for x in drive(hinge, [peak, -peak, -plastic, peak], 200))
    assert moment == approx(np.interp(rotation, corners, [0, at_pinch, top]), abs=1e-4 * top)


@pytest.mark.parametrize("seed", range(8))
def test_random_reversals_keep_the_slope_the_strength_and_the_energy_in_bounds(hinge, seed):
    rng = np.random.default_rng(seed)
    reach = rng.uniform(0.2, 1.0) * hinge.positive.ultimate_deformation
    sizes = np.linspace(0.2, 1, 60) * rng.choice([0.1, 0.4, 1], size=60)
    rotation, moment = drive(hinge, reach * sizes * rng.uniform(-1, 1, 60), steps=60)
    # So the moment is also continuous. The full rule has the small step that is tested below.
    assert steepest(hinge, rotation, moment) < (1.001 if hinge.only_cap_deteriorates else 1.01)
    for sign, side in ((1, hinge.positive), (-1, hinge.negative)):
        # The most that the envelope has offered so far. Reloading aims at yield at least.
        farthest = np.maximum.accumulate(sign * rotation)
        reached = np.clip(farthest, side.yield_deformation, side.cap_deformation)
        strength = np.interp(
            reached,
            [side.yield_deformation, side.cap_deformation],
            [side.yield_force, side.cap_force],
        )
        assert np.all(sign * moment <= 1.001 * strength)
    assert work(rotation, moment).min() >= 0


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("past", [1e-4, 1e-3, 1e-2])
def test_a_peak_just_past_the_pinching_point_makes_no_steep_line(hinge, sign, past):
    peak = sign * 0.02
    point = plastic_part(hinge, peak) / 2
    turns = [peak, -peak, point * (1 + past), -0.1 * peak, 0.98 * point, 1.02 * point]
    assert steepest(hinge, *drive(hinge, turns, steps=200)) < 1.001


def test_after_a_loss_of_strength_such_a_peak_makes_only_a_small_step():
    # The loss moves the pinching point out a little, toward a peak that was already past it.
    hinge = LAWS["full rule"]()
    peak = 0.3 * hinge.positive.cap_deformation
    steps = []
    for point in plastic_part(hinge, peak) / 2 * np.linspace(1, 1.02, 81):
        turns = [peak, -peak, point, -peak, 0.99 * point, 1.01 * point]
        rotation, moment = (x[-200:] for x in drive(hinge, turns, steps=200))
        steps.append(np.maximum(np.diff(moment) - hinge.stiffness * np.diff(rotation), 0).sum())
    assert 0 < max(steps) < 0.001 * hinge.positive.yield_force


def test_small_cycles_in_the_slip_cost_no_strength(hinge):
    start, end = [0.03, -0.03, -0.01], [0.04]
    plain, cycled = (
        drive(hinge, start + wiggles + end, steps=20)[1][-1]
        for wiggles in ([], [-0.01005, -0.01] * 100)
    )
    assert cycled == approx(plain, rel=1e-3)


def test_strength_is_lost_with_the_energy_of_both_parts():
    # Ibarra's rule: each excursion of energy E costs the next a share E / (capacity - all so far).
    hinge = LAWS["full rule"]()
    rotation, moment = drive(hinge, [0.03, -0.03] * 6, steps=300)
    spent = (work(rotation, moment) - moment**2 / (2 * hinge.stiffness))[::300]
    kept = 1 - np.diff(spent) / (hinge.energy_capacity - spent[1:])
    assert 1 + moment[-1] / moment[300] == approx(1 - kept[:-1:2].prod(), rel=0.05)


def test_a_part_that_fails_early_leaves_no_stiffness_behind():
    frame = rc_frame()
    beam = frame.sections["B40"].replace(hinge={"energy_rotation": 0.1})
    frame = frame.replace(sections=frame.sections | {"B40": beam})
    run = procedures.cyclic(frame, history=np.array([0.2, -0.2] * 4 + [0.0]))
    assert run.status == "completed"
    hinge = next(part for part in run.structure.components if part.name == "floor 1 beam 1, left")

    def ask(part, response):
        place = "section", "1", "material", "Mz", "component", part
        return ops.eleResponse(hinge.switch.element, *place, response)[0]

    assert ask("1", "stress") == ask("1", "tangent") == 0
    assert ask("2", "stress") != 0


@pytest.mark.parametrize(("name", "scale"), [("1b", 0.794773), ("2b", 1.52947)])
def test_records_that_reverse_a_hinge_near_its_pinching_point_are_solved(name, scale):
    frame = rc_frame(joints="flexible")
    run = procedures.time_history(frame, records.read(f"p695:{name}").scaled(scale), dt=0.01)
    assert (run.status, run.recovered_steps) == ("completed", 0)

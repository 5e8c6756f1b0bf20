from dataclasses import replace

import numpy as np
import pytest
from hinge_rig import drive, example_hinge, work

from osmodels.components.steel_hinges import beam_hinge
from osmodels.components.steel_sections import Steel, find_profile

RC_RULES = ["imk", "takeda", "clough", "peak-oriented", "bilinear"]


@pytest.fixture(params=[*((r, k) for r in RC_RULES for k in ("beam", "column")), None], ids=str)
def hinge(request):
    if request.param is None:
        return beam_hinge(find_profile("W27x102"), Steel(fy=345e6), 9.0)
    return example_hinge(*request.param)


def wandering(hinge, seed, reach=6):
    """Turning points that mix large swings with small ones."""
    rng = np.random.default_rng(seed)
    moves = rng.normal(size=30) * rng.choice([0.2, 1, 3], size=30)
    return np.clip(np.cumsum(moves), -reach, reach) * hinge.positive.yield_deformation


@pytest.mark.parametrize("sign", [1, -1])
def test_follows_its_envelope_to_zero_strength(hinge, sign):
    rotation, moment = drive(hinge, [sign * 0.25], steps=1999)
    expected = [hinge.envelope_moment(value) for value in rotation]
    assert moment == pytest.approx(expected, abs=0.003 * hinge.positive.yield_force)
    assert expected[-1] == 0


def test_has_no_strength_after_its_ultimate_rotation(hinge):
    ultimate = hinge.positive.ultimate_deformation
    _, moment = drive(hinge, [1.01 * ultimate, 0.5 * ultimate, 0.9 * ultimate])
    assert moment[200:].max() < 0.003 * hinge.positive.yield_force


@pytest.mark.parametrize("seed", range(5))
def test_never_creates_energy(hinge, seed):
    rotation, moment = drive(hinge, wandering(hinge, seed))
    done = work(rotation, moment)
    # From any state it can give back no more than it could spring back: at most the triangle
    # under the softest unloading line. The trilinear rules' parts can also hold a little energy
    # against each other at zero moment.
    side = hinge.negative
    softest = 0.8 * side.yield_force / side.yield_deformation
    if hinge.rule == "takeda":
        softest /= 6
    softest *= hinge.pinching  # while one part slips, the other unloads alone
    given_back = done - np.minimum.accumulate(done[::-1])[::-1]
    locked = 0.02 * side.yield_force * side.yield_deformation
    assert np.all(given_back <= moment**2 / (2 * softest) + locked)
    assert done.min() >= 0


@pytest.mark.parametrize(("low", "high"), [(2.9, 3), (2, 3), (0, 3), (-1, 1), (1, 1.3)])
def test_repeated_loops_absorb_energy(hinge, low, high):
    unit = hinge.positive.yield_deformation
    rotation, moment = drive(hinge, unit * np.array([3, -3, high, *[low, high] * 12]))
    done = work(rotation, moment)
    assert done[-1] - done[-1 - 4 * 200] >= -1e-4 * unit * hinge.positive.yield_force


def test_cycles_that_dissipate_nothing_cost_no_strength(hinge):
    peak, dip = 3 * hinge.positive.yield_deformation, 0.05 * hinge.positive.yield_deformation
    start = [peak, -peak, peak * 1.2]
    _, plain = drive(hinge, [*start, 1.5 * peak], steps=20)
    wiggles = [1.2 * peak - dip, 1.2 * peak - dip / 2] * 100
    _, cycled = drive(hinge, [*start, *wiggles, 1.5 * peak], steps=20)
    assert cycled[-1] == pytest.approx(plain[-1], rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_does_not_depend_on_the_step(hinge, seed):
    turns = wandering(hinge, seed)
    coarse, fine = (drive(hinge, turns, steps)[1][::steps] for steps in (40, 400))
    assert coarse == pytest.approx(fine, abs=0.01 * hinge.positive.yield_force)


@pytest.mark.parametrize("rule", RC_RULES)
def test_only_the_deteriorating_rules_lose_strength(rule):
    hinge = example_hinge(rule)
    peak = 6 * hinge.positive.yield_deformation
    if rule == "imk":  # which holds its strength until its falling line has moved in
        peak = hinge.negative.cap_deformation * 1.2
    _, moment = drive(hinge, [peak, -peak, peak])
    kept = moment[-1] / moment[100]
    assert kept < 0.97 if rule in ("imk", "takeda") else kept == pytest.approx(1)


def test_imk_energy_capacity_is_in_units_of_energy():
    # Ibarra's rule: an excursion of energy E costs the next a share E / (capacity - E).
    hinge = replace(example_hinge("imk", "column"), only_cap_deteriorates=False)
    peak = 5 * hinge.positive.yield_deformation
    rotation, moment = drive(hinge, [peak, -peak], steps=2000)
    dissipated = work(rotation, moment)[2000] - moment[2000] ** 2 / (2 * hinge.stiffness)
    lost = 1 + moment[-1] / moment[2000]
    assert lost == pytest.approx(dissipated / (hinge.energy_capacity - dissipated), rel=0.03)

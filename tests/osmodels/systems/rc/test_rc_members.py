"""RC hinges, shear, limits and the loss of a column."""

from pathlib import Path

import numpy as np
import pytest
from frames import northridge, rc_frame, steel_frame
from hinge_rig import drive, example_hinge, rc_hinge, work
from pytest import approx

import osmodels
import procedures
from osmodels.component import History
from osmodels.systems.moment_frame.rc import shear
from osmodels.systems.moment_frame.rc.sections import Concrete, EndSection, RCSection, Rebar
from records.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")

# Lynn's column 3CLH18.
OLD = RCSection(
    width=0.457, depth=0.457, cover=0.038, bars="8 x 31.8 mm",
    hoops={"diameter": 0.0095, "spacing": 0.457, "fy": 400e6},
)  # fmt: skip
MATERIALS = Concrete(fc=26.9e6), Rebar(fy=331e6)
ROLE = shear.Role(kind="column", length=2.946, load=503e3)


def case(name, **changes):
    return osmodels.load(Path(__file__).with_name(f"{name}.toml")).replace(**changes)


def part(result, name):
    return next(part for part in result.structure.components if part.name == name)


def old_portal(column=OLD, load=503e3, **keys):
    beam = RCSection(
        width=1.0, depth=1.5, cover=0.04, top_bars="10 x 40 mm", bottom_bars="10 x 40 mm",
        hoops={"diameter": 0.02, "spacing": 0.1, "legs": 4}, stiffness_ratio=1,
    )  # fmt: skip
    story = {
        "height": 2.946,
        "weight": 2 * load,
        "column_loads": load,
        "columns": "C",
        "beams": "B",
    }
    return osmodels.RCMomentFrame(
        bays=[9.0], concrete=MATERIALS[0], rebar=MATERIALS[1], sections={"C": column, "B": beam},
        stories=[story], **{"p_delta": False} | keys,
    )  # fmt: skip


def test_a_beams_hinge_by_hand():
    hinge = example_hinge("imk")
    curve = procedures.moment_curvature(rc_frame(), "B40")
    assert hinge.positive.yield_force == approx(curve.nominal.moment)
    assert hinge.positive.cap_force == approx(max(1.13 * curve.nominal.moment, curve.peak.moment))
    assert hinge.stiffness == approx(0.35 * 6 * 23.5e9 * 0.3 * 0.4**3 / 12 / 4)
    assert hinge.negative.limits.ls < hinge.positive.limits.ls == 0.02


def test_energy_capacity_by_hand():
    # Lambda = 2 * 170.7 * 0.1^(100/400) = 192.0, and the secant to yield is the least, 0.2 EIg.
    frame = rc_frame()
    column = frame.sections["C40"]
    for section in (column, column.replace(stiffness_ratio=0.7)):
        hinge = rc_hinge(section, frame.concrete, frame.rebar, 3.2)
        moment = hinge.positive.yield_force
        rotation = moment * 3.2 / (6 * 0.2 * 23.5e9 * 0.4**4 / 12)
        assert hinge.energy_capacity == approx(192.0 * moment * rotation, rel=1e-3)


def test_a_section_with_too_little_steel_is_pointed_out():
    def caveats(bars):
        hoops = {"diameter": "10 mm", "spacing": "100 mm"}
        section = RCSection(
            width=0.4, depth=0.6, cover=0.04, top_bars=bars, bottom_bars=bars, hoops=hoops
        )
        return " ".join(rc_hinge(section, *MATERIALS, 6.0, kind="beam").caveats)

    assert "break as it cracks" in caveats("2 x 10 mm")
    assert "break as it cracks" not in caveats("3 x 20 mm")


def test_the_default_hinge_nearly_reaches_its_cap_under_growing_cycles():
    hinge = example_hinge("imk", "column")
    turns = [sign * size for size in np.arange(0.01, 0.08, 0.01) for sign in (1, -1, 1, -1)]
    assert drive(hinge, turns, 30)[1].max() > 0.96 * hinge.positive.cap_force


@pytest.mark.parametrize("rule", ["imk", "takeda", "clough", "peak-oriented"])
def test_pinching_thins_the_loops_and_keeps_their_peaks(rule):
    loops = [drive(example_hinge(rule, pinching=p), [0.03, -0.03, 0.03, -0.03]) for p in (1, 0.3)]
    full, pinched = (work(*loop)[-1] - work(*loop)[200] for loop in loops)
    assert 0.3 * full < pinched < 0.85 * full
    assert loops[1][1][-1] == approx(loops[0][1][-1], rel=0.02)
    assert example_hinge(rule).pinching == (0.6 if rule == "imk" else 1)


def test_a_key_of_another_rule_is_refused():
    with pytest.raises(osmodels.ModelError, match="beta: the clough rule has no such value"):
        rc_frame(hysteresis="clough", beta=0.2)


def test_a_hinge_table_replaces_what_it_names():
    table = {
        "hysteresis": "takeda",
        "alpha": 4,
        "yield_moment": 1e5,
        "limits": [0.001, 0.002, 0.003],
    }
    push = procedures.pushover(old_portal(OLD.replace(hinge=table)))
    hinge = part(push, "story 1 column 1, top")
    assert (hinge.law.rule, hinge.law.pivot, hinge.positive.yield_force) == ("takeda", 4, 1e5)
    assert push.model.failure_modes()["mode"].iloc[0] == "flexure"  # it is now too weak to shear
    plastic = push.peak_deformation().max(axis=0)[1] - hinge.positive.yield_deformation
    assert push.limit_ratio("cp")[1] == approx(plastic / 0.003)


def test_stiffness_can_be_gross_and_scaled_to_a_period():
    def period(rule, **keys):
        frame = rc_frame(hysteresis=rule, p_delta=False)
        sections = {name: section.replace(**keys) for name, section in frame.sections.items()}
        stories = [story.replace(beam_load=0) for story in frame.stories]
        return procedures.modal(frame.replace(sections=sections, stories=stories)).periods[0]

    uncracked = period("clough")
    assert period("peak-oriented", stiffness_ratio=1) == approx(uncracked)
    assert period("clough", hinge={"stiffness_factor": 0.25}) == approx(2 * uncracked, rel=0.01)


def test_shear_strengths_by_hand():
    section = EndSection.of(OLD, *MATERIALS)
    # d = 393.6 mm. Hoops: 141.8 * 400 * 393.6 / 457 = 48.8 kN.
    # Concrete: 2.593 / 3.742 * sqrt(1 + 503 / 541.6) * 0.8 * 208849 = 160.8 kN.
    assert shear.sezen_strength(section, ROLE) == approx(209.6e3, rel=1e-3)
    # With x = 165 mm: 49.9 kN from the load, 219.9 from the concrete and 41.0 from the hoops.
    assert shear.biskinis_strength(section, ROLE) == approx(310.8e3, rel=0.01)
    # The hoops pull 124.1 kN/m over a core of 371.5 mm, and tan 65° is 2.1445.
    drift = 0.04 * 5.599 / (2.1445 + 503 / (46.1 * 2.1445))
    assert shear.axial_failure_drift(section, 503e3) == approx(drift, rel=1e-3)


def test_a_column_that_fails_in_shear_is_weak_brittle_named_and_falls():
    push = procedures.pushover(old_portal())
    modes = push.model.failure_modes()
    assert list(modes["mode"]) == ["shear", "shear", "flexure"]
    assert push.peak_base_shear == approx(2 * modes.shear_strength.iloc[0], rel=0.01)
    assert push.status == "collapsed"
    assert push.story_drift.max() < 0.035
    assert any("failed in shear (story 1 column 1" in doubt for doubt in push.doubts())
    ignored = procedures.pushover(old_portal(shear_failure=False))
    assert ignored.peak_base_shear > 1.15 * push.peak_base_shear
    assert any("shear passes the strength" in doubt for doubt in ignored.doubts())


def test_a_column_gives_way_at_the_drift_that_its_load_allows():
    review = rc_hinge(OLD, *MATERIALS, 2.946, load=503e3).review
    rotation = np.linspace(0, 0.05, 501)

    def gives_way(load):
        return review.gives_way(History(0 * rotation, rotation, {"axial": np.full(501, load)}))

    assert gives_way(503e3) == (310, "failed in shear, and can no longer carry its load")
    assert gives_way(1000e3)[0] == 183
    assert gives_way(-1e5) is None
    assert gives_way(7e6) == (0, "was crushed by its axial load")


def test_a_pinned_base_halves_the_shear():
    fixed, pinned = (old_portal(base=base).failure_modes().iloc[0] for base in ("fixed", "pinned"))
    assert pinned.shear_at_yield == approx(fixed.shear_at_yield / 2)


def test_hoops_that_carry_half_the_shear_do_not_conform():
    frame = case("weak-hoops")
    beam = frame.failure_modes().loc["floor 1 beam 1"]
    assert not beam.conforming
    assert beam["mode"] == "flexure-shear"
    push = procedures.pushover(frame)
    assert part(push, "floor 1 beam 1, right").negative.limits.cp == approx(0.015, abs=0.001)
    assert any("beam B: it is shear-critical" in caveat for caveat in push.structure.caveats)
    target = procedures.target_displacement(push)
    step = np.argmax(push.roof_displacement >= target.displacement)
    beams = [(p, history) for p, history in push.parts() if p.kind == "beam"]
    assert max(p.limit_ratios("cp", history)[step] for p, history in beams) > 1
    more = frame.sections["B"].replace(hoops={"diameter": 0.008, "spacing": 0.14, "legs": 4})
    assert frame.replace(sections=frame.sections | {"B": more}).failure_modes().conforming.iloc[3]


def test_a_beam_that_its_own_load_would_shear_is_refused():
    frame = case("non-ductile")
    stories = [story.replace(beam_load=130e3, weight=1100e3) for story in frame.stories]
    with pytest.raises(osmodels.ModelError, match="fails under gravity: its shear"):
        frame.replace(stories=stories, concrete={"fc": 40e6}, bays=[4.5, 4.5])


def test_limits_by_hand():
    frame = rc_frame()
    column, loose = frame.sections["C40"], {"diameter": 0.01, "spacing": 0.15, "legs": 3}

    def limits(section, **keys):
        hinge = rc_hinge(section, frame.concrete, frame.rebar, 4.0, load=1000e3, **keys)
        return list(vars(hinge.positive.limits).values())

    # Halfway between P/(Ag fc) of 0.1 and 0.4, at low shear.
    assert limits(column) == approx([0.004, 0.0135, 0.0175])
    assert limits(column.replace(hoops=loose)) == approx([0.0035, 0.0035, 0.0045])
    b = 0.5 / (5 + 0.25 / 0.8 / 0.00589 * 25 / 400) - 0.01
    assert limits(column, limits="asce41-17")[1:] == approx([0.5 * b, 0.7 * b], rel=1e-3)


def test_a_columns_limits_and_demands_follow_its_axial_force():
    stories = [story.replace(column_loads=8e4) for story in rc_frame().stories]
    push = procedures.pushover(rc_frame(stories=stories))
    hinge, history = next(x for x in push.parts() if x[0].name == "story 1 column 3, bottom")
    assert hinge.limits("cp", history)[0].min() < hinge.positive.limits.cp
    demands = {demand.action: demand for demand in hinge.demands(history)[::-1]}
    assert demands["axial"].capacity == approx(
        0.85 * 25 * (160000 - 2513.3) + 400 * 2513.3, rel=1e-4
    )
    assert demands["axial"].peak > 1.2 * history.watched["axial"][0]
    assert 0.1 < demands["shear"].peak / demands["shear"].capacity < 0.6


def test_elastic_sway_counts_only_with_the_recoverable_part_left_in():
    run = procedures.time_history(rc_frame(), northridge(0.05, seconds=6))
    assert procedures.park_ang(run, basis="curvature").overall == 0
    assert procedures.park_ang(run, basis="curvature", subtract_recoverable=False).overall > 0
    with pytest.raises(InputError, match="needs basis"):
        procedures.park_ang(run, crushing_strain=0.004)
    with pytest.raises(InputError, match="needs RC beams"):
        procedures.park_ang(procedures.pushover(steel_frame()), basis="curvature")

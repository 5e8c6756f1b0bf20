import math
from dataclasses import replace

import pytest
from campaign_rig import Spring, suite
from frames import EXAMPLES, northridge, portal, rc_frame, steel_frame
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from steel_frames import archetype

import osmodels
import procedures
import records
from procedures.campaign.first_guess import EquivalentOscillator
from procedures.campaign.first_steps import CLOSE_STRIDES, guide_for, older_steps
from procedures.campaign.method import Method
from procedures.campaign.rehearsal import Rehearsal, rehearsal
from procedures.campaign.search import COLLAPSED, hunt_and_fill
from procedures.execution.runner import Scales

pytestmark = pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")

QUICK = {"workers": 1, "fill": 0, "free_vibration": 2}


@pytest.mark.parametrize(
    ("frame", "scale"),
    [
        (lambda: archetype(4), 1.5),
        (lambda: archetype(2, slab=True, gravity=True), 2.5),
        (rc_frame, 2.0),
        (lambda: osmodels.load(EXAMPLES / "rc-3-story.toml"), 2.0),
    ],
)
def test_a_sketch_yields_as_its_model_does_in_opensees(frame, scale):
    run = procedures.time_history(frame(), northridge(scale))
    assert run.peak_story_drift.max() > 0.025
    sketched = rehearsal(run.modes).peak_drift(northridge(scale), 0.1)
    assert sketched == approx(run.peak_story_drift.max(), rel=0.05)


def test_the_sketch_of_a_frame_that_cracks_is_rougher():
    # The model's hinge is two materials in parallel, and the sketch has one law.
    run = procedures.time_history(rc_frame(hysteresis="clough"), northridge(2.0))
    sketched = rehearsal(run.modes).peak_drift(northridge(2.0), 0.1)
    assert sketched / run.peak_story_drift.max() == approx(1.12, abs=0.03)


def test_a_sketch_falls_where_a_column_gives_way():
    frame = osmodels.load(EXAMPLES / "rc-existing.toml")
    run = procedures.time_history(frame, northridge())
    assert "can no longer carry" in run.reason
    assert rehearsal(run.modes).peak_drift(northridge(), 1.0) == math.inf


@pytest.mark.parametrize(
    ("name", "guide"), [("rc-existing", EquivalentOscillator), ("rc-3-story", Rehearsal)]
)
def test_only_a_ductile_frame_is_hunted_from_its_sketch_s_collapse(name, guide):
    modes = procedures.modal(osmodels.load(EXAMPLES / f"{name}.toml"))
    assert isinstance(guide_for(modes, Method(), None), guide)


@pytest.fixture(scope="module")
def guided():
    return procedures.ida(steel_frame(), suite(4), **QUICK)


def test_the_hunt_takes_under_a_third_of_the_runs_and_moves_no_collapse(guided):
    plain = procedures.ida(steel_frame(), suite(4), start_g=0.1, **QUICK)
    assert guided.collapse_sa_g == plain.collapse_sa_g
    assert len(guided.runs) <= 10 < len(plain.runs) / 3


@pytest.mark.parametrize("strength", [0.6, 1.6])
def test_a_wrong_sketch_costs_runs_and_moves_no_collapse(guided, monkeypatch, strength):
    wrong = steel_frame(steel={"fy": strength * steel_frame().steel.fy})._sketch()
    monkeypatch.setattr(osmodels.SteelMomentFrame, "_sketch", lambda _: wrong)
    misled = procedures.ida(steel_frame(), suite(4), **QUICK)
    assert misled.collapse_sa_g == guided.collapse_sa_g and len(misled.runs) > len(guided.runs)


def test_only_the_last_event_is_scaled_in_the_rehearsal_too():
    first, last = suite(2)
    sequence = records.sequence(first.scaled_to(pga_g=0.3), last)
    assert len(procedures.ida(steel_frame(), sequence, scale_last=True, **QUICK).runs) <= 3


def test_there_is_no_rehearsal_without_a_sketch_that_is_like_the_model():
    modes = procedures.modal(portal())
    assert rehearsal(modes) and not rehearsal(replace(modes, periods=1.2 * modes.periods))
    assert not rehearsal(procedures.modal(Spring()))


def hunted(start, strides, capacity, tolerance):
    plan = hunt_and_fill(start, strides=strides, tolerance=tolerance, fill=3, max_g=20.0)
    runs, intensities = [], next(plan)
    with pytest.raises(StopIteration):
        while True:
            runs += intensities
            outcomes = [COLLAPSED if g >= capacity else g / capacity for g in intensities]
            intensities = plan.send(outcomes)
    return runs


@given(
    st.floats(0.1, 10),
    st.floats(0.5, 2),
    st.sampled_from([(), CLOSE_STRIDES]),
    st.sampled_from([0.01, 0.05, 0.2]),
)
def test_an_older_hunt_is_made_again_whatever_its_strides(capacity, error, strides, tolerance):
    runs = hunted(capacity * error, strides, capacity, tolerance)
    steps = older_steps(0.05, Scales(older=runs), 1.0, Method(tolerance=tolerance))
    assert hunted(*steps, capacity, tolerance) == runs


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_hinge_that_falls_at_once_is_sketched_as_one_that_falls_steeply():
    def drift(rotation):
        hinge = {"plastic_rotation": 0.005, "post_cap_rotation": rotation}
        frame = steel_frame()
        names = {name for story in frame.stories for name in story.beams}
        frame = frame.replace(sections={name: {"hinge": hinge} for name in names})
        return rehearsal(procedures.modal(frame)).peak_drift(northridge(1.5), 1.0)

    assert 0.015 < drift(1e-20) == approx(drift(1e-6), rel=0.02)

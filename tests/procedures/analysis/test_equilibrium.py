"""Spent hinges, and the check of every step from its recorded forces."""

import importlib
import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from frames import BEAM, EXAMPLES, FY, northridge, portal, pulse, rc_frame, steel_frame
from own_models import own_cantilever, own_portal

import osmodels
import procedures
import records
from osmodels import engine
from osmodels.engine import ops
from osmodels.errors import AnalysisError
from procedures.analysis import driver, equilibrium, spent, static
from procedures.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")
dynamic = importlib.import_module("procedures.analysis.time_history")

MODELS = Path(__file__).parent / "models"
# Base shears in N. The hinges harden for a few cycles, so these are past the first yield.
TRUE_PEAKS = {"spent-hinge": 1290e3, "two-story": 1710e3}


def cycled(name):
    return procedures.cyclic(osmodels.load(MODELS / f"{name}.toml"), protocol="aisc341", drift=0.1)


@pytest.mark.parametrize("name", TRUE_PEAKS)
def test_a_frame_cycled_until_its_hinges_are_spent_keeps_its_true_strength(name):
    run = cycled(name)
    assert run.status == "collapsed" and "nine tenths" in run.reason
    assert np.abs(run.base_shear).max() == pytest.approx(TRUE_PEAKS[name], rel=0.02)
    # The columns' own end forces tell the same story as the applied load.
    assert run.story_shear[:, 0] == pytest.approx(run.base_shear, abs=1e-3 * TRUE_PEAKS[name])


@pytest.mark.parametrize(
    ("name", "fault"), [("spent-hinge", "do not balance"), ("two-story", "does not carry")]
)
def test_without_its_cures_each_false_strength_is_caught(name, fault, monkeypatch):
    monkeypatch.setattr(static, "release_spent_hinges", lambda *_, **__: None)
    monkeypatch.setattr(
        static, "displacement_driver", lambda *given, **_: driver.displacement_driver(*given)
    )
    run = cycled(name)
    assert run.status == "not-converged" and fault in run.reason
    assert np.abs(run.base_shear).max() < 1.02 * TRUE_PEAKS[name]


@pytest.mark.parametrize("shortcuts", [True, False])
def test_a_frame_shaken_until_its_hinges_are_spent_keeps_its_true_strength(shortcuts):
    frame = osmodels.load(MODELS / "spent-hinge.toml").replace(p_delta=False)
    time = np.arange(0, 8, 0.005)
    shaking = records.Record(
        "sine", 0.005, 25 * np.minimum(time, 1) * np.sin(2 * np.pi * time / 0.7)
    )
    run = procedures.time_history(
        frame, shaking, collapse_drift=0.5, free_vibration=0, shortcuts=shortcuts
    )
    assert run.energy_balance_error < 0.01
    # The hinges are spent at 6.04 s. From then on the floor is a free mass, with some damping.
    free = run.time > 6.1
    assert np.abs(run.story_shear[free]).max() < 0.02 * run.peak_story_shear[0]
    strength = max(part.positive.cap_force for part in run.structure.components[-2:])
    # With pinned bases, the two beam hinges carry the whole overturning moment.
    assert 0.8 < run.peak_story_shear[0] / (2 * strength / 4.0) < 1.3


def test_a_frame_with_few_hoops_is_pushed_to_its_collapse(capsys):
    assert main(["pushover", str(MODELS / "non-ductile.toml"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["status"] == "collapsed"


def with_stray_moment(monkeypatch, module, name, moment):
    """Have `name` also turn the roof's node, by a load that the check is not told of."""
    original = getattr(module, name)

    def loaded(modes, *arguments):
        result = original(modes, *arguments)
        ops.timeSeries("Constant", 77)
        ops.pattern("Plain", 77, 77)
        ops.load(modes.structure.floors[-1].node, 0.0, 0.0, moment)
        return result

    monkeypatch.setattr(module, name, loaded)


@pytest.mark.parametrize(("share", "status"), [(0.007, "completed"), (0.013, "not-converged")])
def test_a_node_may_be_out_by_a_hundredth_of_what_it_carries(share, status, monkeypatch):
    with_stray_moment(monkeypatch, static, "apply_pattern", share * FY * BEAM["plastic_modulus"])
    push = procedures.pushover(portal(), drift=0.02)
    assert push.status == status
    assert ("moments on node" in push.reason) == (status == "not-converged")


def test_a_pushover_that_fails_the_check_prints_no_targets(monkeypatch, capsys):
    with_stray_moment(monkeypatch, static, "apply_pattern", 2e5)
    assert main(["pushover", str(MODELS / "two-story.toml")]) == 1
    printed = capsys.readouterr().out
    assert "No result" in printed and "target" not in printed


@pytest.mark.parametrize("model", [portal, own_portal, steel_frame])
def test_a_time_history_out_of_balance_is_no_result(model, monkeypatch):
    with_stray_moment(monkeypatch, dynamic, "apply_damping", 2e5)
    run = procedures.time_history(model(), pulse(3.0), free_vibration=0.3)
    assert run.status == "not-converged" and "do not balance" in run.reason
    with pytest.raises(AnalysisError, match="do not balance"):
        _ = run.peak_story_drift


@pytest.mark.parametrize(
    "model",
    [
        lambda: steel_frame(joints="flexible"),
        lambda: portal(beam_load=3e4, p_delta=True),
        lambda: own_portal({"tied": True}),
        own_cantilever,
    ],
)
def test_sound_runs_pass_a_check_ten_times_as_strict(model, monkeypatch):
    monkeypatch.setattr(equilibrium, "TOLERANCE", 0.001)
    assert procedures.pushover(model(), drift=0.02).status == "completed"
    run = procedures.time_history(model(), northridge(seconds=6), free_vibration=0)
    assert run.status == "completed"


@pytest.mark.parametrize(
    ("hinge", "element", "first_wrong"),
    [
        ([0, 0.9, 0.96, 0.99, 0.8], [0, 0.9, 0.99, 0.99, 0.8], None),  # it trails, and catches up
        ([0, 0.9, 1.0, 1.0, 1.0], [0, 0.9, 1.0, 1.2, 1.0], 3),  # one step of false strength
        ([0, 1.0, 0.9, 0.8, 0.7], [0, 1.0, 0.85, 0.75, 0.65], 4),  # it never catches up
    ],
)
def test_a_hinge_may_trail_its_element_only_briefly(hinge, element, first_wrong):
    part = procedures.modal(portal()).structure.components[0]
    force, reported = np.multiply([hinge, element], part.positive.yield_force)
    recording = SimpleNamespace(probed=lambda _: force[:, None] / part.stiffness)
    wrong = equilibrium._mismatched(recording, part, force, reported)
    assert next(iter(np.flatnonzero(wrong)), None) == first_wrong


def test_a_takeda_hinge_whose_stiff_part_is_spent_passes_no_false_damping_moment():
    # That part's last tangent would be damped, and put 8 kN·m on a joint that carries 130.
    frame = osmodels.load(EXAMPLES / "rc-3-story.toml").replace(hysteresis="takeda")
    record = records.read("p695:2b")
    strong = records.Record("strong", record.dt, 7.64 * record.acceleration[:840])
    run = procedures.time_history(frame, strong, free_vibration=0)
    assert run.status == "completed" and run.peak_story_drift.max() > 0.07


def test_a_pinched_hinge_loses_its_first_part_in_the_same_step_if_its_force_is_recorded(
    monkeypatch,
):
    def run():
        with engine.recording() as commands:
            result = procedures.cyclic(frame, history=np.array([0.2, -0.2] * 4))
        sent = [given for name, given in commands if name in ("analyze", "setParameter")]
        return result, sent, sum(name == "eleResponse" for name, _ in commands)

    sections = rc_frame().sections
    frame = rc_frame(
        sections=sections | {"B40": sections["B40"].replace(hinge={"energy_rotation": 0.1})}
    )
    recorded, sent, few = run()
    monkeypatch.setattr(spent, "_LOOKS_BEFORE_RECORDING", 10**6)
    asked, expected, many = run()
    early = {name for part in asked.structure.components for _, name in part.switch.early}
    assert any(given[4:] in early for given in sent if given[0] == "-val")
    assert sent == expected and np.array_equal(recorded.base_shear, asked.base_shear)
    assert few < many / 10

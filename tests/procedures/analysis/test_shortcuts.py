"""What makes a run quicker or smaller must leave its answers alone."""

from pathlib import Path

import numpy as np
import pytest
from frames import northridge, pulse, rc_frame, steel_frame, template_file
from own_models import own_portal

import osmodels
import procedures
import records
from osmodels import engine
from osmodels.engine import ops
from osmodels.structure import Dynamics
from procedures.analysis import channel, progress, solver, sway
from procedures.analysis.driver import Driver

PANELS = Path(__file__).parents[2] / "osmodels/systems/custom/cases/slow-banded-solver/model.toml"
SHORT = records.Record("short", 0.01, 2 * northridge().acceleration[700:800])


def shaken(model, **settings):
    """The run, and the solver that it ended on."""
    with engine.recording() as commands:
        run = procedures.time_history(model, SHORT, dt=0.01, free_vibration=0, **settings)
    return run, [arguments[0] for name, arguments in commands if name == "system"][-1]


@pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")
@pytest.mark.parametrize(
    ("path", "quick", "general"),
    [
        (template_file("rc-moment-frame"), "BandGeneral", "BandGeneral"),
        (template_file("plate-wall"), "ProfileSPD", "BandGeneral"),
        (PANELS, "SparseSYM", "UmfPack"),
    ],
)
def test_the_solver_suits_the_band_and_moves_no_drift(path, quick, general):
    (run, first), (plain, second) = (
        shaken(osmodels.load(path), shortcuts=on) for on in (True, False)
    )
    assert (first, second) == (quick, general)
    assert run.peak_story_drift == pytest.approx(plain.peak_story_drift, rel=0.002)


@pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")
def test_an_element_not_known_to_be_symmetric_gets_a_general_solver(monkeypatch):
    monkeypatch.setattr(solver, "_SYMMETRIC", solver._SYMMETRIC - {"ZeroLength"})
    assert shaken(osmodels.load(PANELS))[1] == "UmfPack"


@pytest.mark.parametrize(
    ("frame", "record"),
    [
        (rc_frame, northridge(1.5, 20)),
        (steel_frame, northridge(2, 9)),
        (steel_frame, pulse(6, 0.3)),
    ],
)
def test_ending_the_free_vibration_early_moves_the_residual_drift_by_under_5e_5(frame, record):
    run = procedures.time_history(frame(), record)
    whole = procedures.time_history(frame(), record, free_vibration=10 * run.modes.periods[0])
    assert run.time[-1] < whole.time[-1]
    assert run.residual_story_drift == pytest.approx(whole.residual_story_drift, abs=5e-5)
    assert run.peak_story_drift == pytest.approx(whole.peak_story_drift, rel=1e-9)


@pytest.mark.parametrize(("name", "sa_g"), [("p695-near:13b", 1.2), ("p695-near:17b", 2.2)])
def test_a_damaged_frame_that_swings_on_keeps_its_residual_drift(name, sa_g):
    """With the planned steps alone, these residual drifts are out by 0.007 and 0.004."""
    frame = osmodels.load(Path(__file__).parents[3] / "examples/steel-2-story.toml")
    record = records.read(name)
    record = record.scaled(sa_g / record.sa_g(float(procedures.modal(frame).periods[0])))
    run, plain = (procedures.time_history(frame, record, shortcuts=on) for on in (True, False))
    assert plain.peak_story_drift.max() > 0.05 and len(run.time) < 0.8 * len(plain.time)
    assert run.residual_story_drift == pytest.approx(plain.residual_story_drift, abs=0.002)
    assert run.peak_story_drift == pytest.approx(plain.peak_story_drift, rel=0.015)


@pytest.mark.parametrize("frame", [steel_frame, rc_frame])
def test_a_kept_tangent_solves_many_steps_and_moves_no_peak(frame, monkeypatch):
    record, advance, newton = northridge(1.5, 12), Driver.advance, []

    def counted(driver, target, steps=1):
        newton.append(steps)
        return advance(driver, target, steps)

    monkeypatch.setattr(Driver, "advance", counted)
    run = procedures.time_history(frame(), record, dt=0.01)
    assert 0.02 < sum(newton) / len(run.time) < 0.8
    assert "failed" not in run.log and run.limit_ratio("io").max() > 0
    plain = procedures.time_history(frame(), record, dt=0.01, shortcuts=False)
    assert run.time == pytest.approx(plain.time)
    for name in ("peak_story_drift", "peak_story_shear", "peak_floor_acceleration_g"):
        assert getattr(run, name) == pytest.approx(getattr(plain, name), rel=0.002)


def test_loads_on_the_masses_shake_a_frame_as_the_ground_does(monkeypatch):
    def shake():
        with engine.recording() as commands:
            run = procedures.time_history(steel_frame(), northridge(2, 9), shortcuts=False)
        return run, [arguments[0] for name, arguments in commands if name == "pattern"][-1]

    loaded, first = shake()
    monkeypatch.setattr("osmodels.systems.moment_frame.frame.Dynamics", lambda **_: Dynamics())
    moved, second = shake()
    assert (first, second) == ("Plain", "UniformExcitation")
    assert loaded.story_drift == pytest.approx(moved.story_drift, abs=1e-9)
    assert loaded.floor_acceleration == pytest.approx(moved.floor_acceleration, abs=1e-6)


def test_the_ground_also_shakes_the_mass_of_an_element_that_a_subclass_adds():
    frame = steel_frame()

    def clad(lumped):
        class Clad(type(frame)):
            def build(self):
                structure = super().build()
                ends = [floor.node for floor in structure.floors[:2]]
                half = 500 * structure.story_heights[1] / 2
                for node in ends * lumped:
                    ops.mass(node, *(ops.nodeMass(node) + np.array([half, half, 0.0])))
                ops.uniaxialMaterial("Elastic", 9001, 1.0)
                ops.element("Truss", 9001, *ends, 1e-6, 9001, "-rho", 0.0 if lumped else 500.0)
                return structure

        return procedures.time_history(Clad(**frame.model_dump(exclude_unset=True)), SHORT, dt=0.01)

    assert clad(False).peak_story_drift == pytest.approx(clad(True).peak_story_drift, rel=1e-3)


@pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")
def test_spare_masses_give_a_large_script_the_periods_of_the_full_solver(monkeypatch):
    with engine.recording() as commands:
        quick = procedures.modal(osmodels.load(PANELS))
    assert [arguments[0] for name, arguments in commands if name == "eigen"][-1] == "-genBandArpack"
    monkeypatch.setattr(sway, "_FEW_NODES", 10**6)
    full = procedures.modal(osmodels.load(PANELS))
    assert quick.periods == pytest.approx(full.periods, rel=1e-6)
    assert quick.shapes == pytest.approx(full.shapes, abs=1e-5)


def test_files_too_large_to_hold_give_the_same_run(monkeypatch):
    held = procedures.time_history(steel_frame(), northridge(4, 9))
    monkeypatch.setattr(channel, "_MOST_BYTES_HELD", 0)
    read = procedures.time_history(steel_frame(), northridge(4, 9))
    assert len(held.time) > 2 * channel._ROWS_AT_ONCE and read.reason == held.reason
    for name in ("story_shear", "component_force", "floor_acceleration", "story_drift"):
        assert np.array_equal(getattr(read, name), getattr(held, name))
    assert read.energy.table().equals(held.energy.table())


def test_a_beam_between_tied_nodes_never_gets_the_solver_that_misassembles_it(monkeypatch):
    monkeypatch.setattr(solver, "half_bandwidth", lambda _: 1000)
    model = own_portal({"tied": True})
    (run, used), (plain, _) = shaken(model), shaken(model, shortcuts=False)
    assert used == "ProfileSPD"
    assert run.peak_story_drift == pytest.approx(plain.peak_story_drift, rel=0.002)


@pytest.mark.parametrize("shown", [True, False])
def test_a_long_run_shows_the_time_left(monkeypatch, capsys, shown):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    procedures.time_history(steel_frame(), SHORT, progress=shown)
    assert ("left" in capsys.readouterr().err) is shown

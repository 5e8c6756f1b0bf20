import pickle
from importlib import import_module

import numpy as np
import pytest
from briefs import wall_brief
from frames import HEIGHT, MASS, northridge, portal, portal_strength, pulse, rc_frame, steel_frame

import osmodels
import procedures
import records
from osmodels.engine import ops
from osmodels.units import g
from procedures.analysis.excitation import sample_ground

analysis = import_module("procedures.analysis.time_history")

RULES = ["imk", "takeda", "clough", "peak-oriented", "bilinear"]
YIELDING = [*((rc_frame, rule) for rule in RULES), (steel_frame, "imk"), (steel_frame, "bilinear")]


def sabotage(monkeypatch, analyze):
    """Put `analyze(driver, steps, size)` in place of the time history's own."""
    make = analysis.time_driver

    def time_driver(*arguments):
        driver = make(*arguments)
        driver.analyze = lambda steps, size: analyze(driver, steps, size)
        return driver

    monkeypatch.setattr(analysis, "time_driver", time_driver)


@pytest.mark.parametrize(("frame", "rule"), YIELDING)
def test_yielding_run_balances_energy_and_holds_when_the_step_is_halved(frame, rule):
    model, record = frame(hysteresis=rule), northridge(1.5)
    run = procedures.time_history(model, record, free_vibration=0)
    assert run.status == "completed"
    assert run.energy.hysteretic[-1] > 0.4 * run.energy.input[-1]
    assert run.energy_balance_error < 0.01
    finer = procedures.time_history(model, record, free_vibration=0, dt=run.dt / 2)
    assert run.peak_story_drift.max() == pytest.approx(finer.peak_story_drift.max(), rel=0.02)


@pytest.mark.parametrize(("frame", "rule"), YIELDING)
def test_steps_forced_to_fail_and_be_redone_change_nothing(monkeypatch, frame, rule):
    model, record = frame(hysteresis=rule), northridge(1.5)
    clean = procedures.time_history(model, record, free_vibration=0)

    def fail_first(driver, steps, size):
        if steps == 1:
            return ops.analyze(1, size)
        if ops.analyze(steps // 2, size) == 0:
            ops.test("NormUnbalance", 0.0, 3)
            assert ops.analyze(1, 3 * size) != 0
        return -3

    sabotage(monkeypatch, fail_first)
    redone = procedures.time_history(model, record, free_vibration=0)
    assert redone.recovered_steps > 100
    assert redone.peak_story_drift == pytest.approx(clean.peak_story_drift, rel=0.005)


def test_steps_that_must_be_split_keep_the_answer_and_the_balance(monkeypatch):
    dt = 0.005  # short enough that its own error does not pass for a fault of the splitting
    clean = procedures.time_history(rc_frame(), northridge(1.5), free_vibration=0, dt=dt)

    def only_short_steps(driver, steps, size):
        return -3 if 8 < ops.getTime() < 9 and size > 0.004 else ops.analyze(steps, size)

    sabotage(monkeypatch, only_short_steps)
    split = procedures.time_history(rc_frame(), northridge(1.5), free_vibration=0, dt=dt)
    assert len(split.time) > len(clean.time) + 100
    assert split.peak_story_drift == pytest.approx(clean.peak_story_drift, rel=0.005)
    assert split.energy_balance_error < 0.01


def test_a_run_that_does_not_converge_is_neither_collapse_nor_survival(monkeypatch):
    sabotage(
        monkeypatch, lambda _, steps, size: -3 if ops.getTime() > 5 else ops.analyze(steps, size)
    )
    run = procedures.time_history(rc_frame(), northridge(6))
    assert run.status == "not-converged"
    for result in ("peak_story_drift", "peak_roof_displacement", "residual_story_drift"):
        with pytest.raises(osmodels.AnalysisError, match="did not converge at 5"):
            getattr(run, result)
    with pytest.raises(osmodels.AnalysisError):
        procedures.park_ang(run)


def test_a_run_that_fails_is_tried_again_warily(monkeypatch):
    clean = procedures.time_history(rc_frame(), northridge(1.5))

    def unless_wary(driver, steps, size):
        return -3 if ops.getTime() > 5 and not driver.wary else ops.analyze(steps, size)

    sabotage(monkeypatch, unless_wary)
    again = procedures.time_history(rc_frame(), northridge(1.5))
    assert again.status == "completed"
    assert again.peak_story_drift == pytest.approx(clean.peak_story_drift, rel=0.005)


@pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")
def test_a_wall_whose_beam_node_is_thrown_far_by_newtons_method_still_gets_a_result():
    story = {"weight": 2239190.632981708}
    brief = wall_brief(
        5,
        bays=[4.5268080423483035],
        site={"code": "asce7", "sds": 0.5492002515151314, "sd1": 0.3377982708683398},
        steel={"fy": 275e6},
        stories=[
            {"height": 4.143295855918378, **story},
            {"height": 3.78891041276448, "repeat": 4, **story},
        ],
    )
    record = records.read("p695:7a").scaled(5.042759122866136)
    run = procedures.time_history(procedures.design(brief).model, record)
    assert run.status == "collapsed"
    assert run.energy_balance_error < 0.01


def test_steps_accepted_out_of_equilibrium_are_caught_by_the_energy_balance(monkeypatch):
    def sloppy(driver, steps, size):
        ops.algorithm("Linear", "-initial")
        return ops.analyze(steps, size)

    sabotage(monkeypatch, sloppy)
    with pytest.warns(records.OutOfRangeWarning, match="too long to trust"):
        run = procedures.time_history(portal(), northridge(3), dt=0.04)
    assert run.status == "not-converged"
    assert "energy balance" in run.reason


def test_collapse_is_a_story_drift_and_ends_the_run():
    run = procedures.time_history(rc_frame(), northridge(6))
    assert run.status == "collapsed"
    assert np.abs(run.story_drift[:-1]).max() < 0.1 <= run.peak_story_drift.max()
    assert np.isnan(run.residual_story_drift).all()


@pytest.mark.parametrize("frame", [rc_frame, steel_frame])
def test_skipping_the_confirming_iteration_moves_no_result(frame):
    quick, slow = (
        procedures.time_history(frame(), northridge(1.5), dt=0.01, shortcuts=on)
        for on in (True, False)
    )
    for result in ("peak_story_drift", "peak_story_shear", "peak_floor_acceleration_g"):
        assert getattr(quick, result) == pytest.approx(getattr(slow, result), rel=1e-3)
    # A peak-oriented hinge's path turns on slight reversals, which any change of tolerance can
    # flip, so the promise on residual drift is 0.01% of the height.
    assert quick.residual_story_drift == pytest.approx(slow.residual_story_drift, abs=1e-4)
    assert procedures.park_ang(quick).overall == pytest.approx(
        procedures.park_ang(slow).overall, rel=1e-3
    )


@pytest.mark.parametrize("frame", [rc_frame, steel_frame])
def test_longer_steps_in_quiet_stretches_move_no_result(frame):
    record = records.read("p695:1a").scaled(1.5)
    quick, slow = (procedures.time_history(frame(), record, shortcuts=on) for on in (True, False))
    assert len(quick.time) < 0.8 * len(slow.time)
    assert record.duration + 4 * slow.modes.periods[0] <= quick.time[-1] < slow.time[-1]
    for result in ("peak_story_drift", "peak_story_shear", "peak_floor_acceleration_g"):
        assert getattr(quick, result) == pytest.approx(getattr(slow, result), rel=0.005)
    assert quick.residual_story_drift == pytest.approx(slow.residual_story_drift, abs=1e-3)
    damage = [procedures.park_ang(run).overall for run in (quick, slow)]
    assert damage[0] == pytest.approx(damage[1], rel=0.005)


def test_a_record_that_excites_the_higher_modes_gets_a_shorter_step():
    # At the 0.01 s that the periods alone allow, this record's peak drift is 3% out.
    record = records.read("p695:14a").scaled_to(sa_g=1.07, period=0.84)
    record = records.Record("strong part", record.dt, record.acceleration[:2400])
    run = procedures.time_history(steel_frame(), record, free_vibration=0)
    finer = procedures.time_history(steel_frame(), record, free_vibration=0, dt=run.dt / 2)
    assert run.peak_story_drift.max() == pytest.approx(finer.peak_story_drift.max(), rel=0.02)


def test_elastic_portal_is_an_oscillator():
    record = northridge(0.2)
    run = procedures.time_history(portal(damping=0.05), record, dt=0.002)
    period = run.modes.periods[0]
    spectral = record.sa_g(period) * g * (period / 2 / np.pi) ** 2
    assert run.peak_roof_displacement == pytest.approx(spectral, rel=0.005)
    assert run.residual_story_drift[0] < 0.001 * run.peak_story_drift[0]


def test_without_damping_the_restoring_shear_is_the_floors_inertia():
    run = procedures.time_history(steel_frame(damping=0), northridge(1.5), free_vibration=0)
    assert run.inertial_shear == pytest.approx(run.story_shear, abs=1e-3 * run.peak_story_shear[0])


def test_damping_passes_no_false_moment_through_yielded_hinges():
    # With every hinge at yield, only the mass term is left between inertia and strength.
    run = procedures.time_history(portal(damping=0.05), pulse(30.0, 0.2), dt=0.001)
    velocity = np.gradient(run.roof_displacement, run.time)
    flowing = np.flatnonzero(np.abs(run.story_shear[:, 0]) > 0.999 * portal_strength())[5:-5]
    viscous = (run.inertial_shear - run.story_shear)[flowing, 0]
    on_mass = 0.05 * 2 * np.pi / run.modes.periods[0] * MASS * velocity[flowing]
    assert len(flowing) > 50
    assert viscous == pytest.approx(on_mass, abs=0.002 * portal_strength())


def test_energy_terms_at_rest_by_hand():
    run = procedures.time_history(portal(p_delta=True, damping=0.1), pulse(22.0, 0.2), dt=0.002)
    drift, energy = run.residual_story_drift[0], run.energy
    assert drift == pytest.approx(abs(run.story_drift[-1, 0]), rel=0.002)
    assert energy.gravity[-1] == pytest.approx(-MASS * g * HEIGHT * drift**2 / 2, rel=0.01)
    # The hinges flowed once, each through about the residual drift.
    assert energy.hysteretic[-1] == pytest.approx(portal_strength() * HEIGHT * drift, rel=0.03)
    assert energy.stored.min() > -1e-4 * energy.input[-1]
    assert energy.stored[-1] < 0.01 * energy.input[-1]


def test_stored_energy_of_an_elastic_frame_is_half_force_times_displacement():
    run = procedures.time_history(portal(10e3), northridge(0.2), free_vibration=0)
    expected = run.story_shear[:, 0] * run.roof_displacement / 2
    assert run.energy.stored == pytest.approx(expected, abs=1e-3 * expected.max())


def test_the_last_sample_of_a_record_is_felt():
    kick = records.Record("kick", 0.005, np.array([0.0, 0.0, 0.0, 1.0]))
    run = procedures.time_history(portal(damping=0), kick, dt=0.005)
    assert run.peak_roof_displacement == pytest.approx(
        0.005 * run.modes.periods[0] / 2 / np.pi, rel=0.01
    )


def test_a_longer_step_does_not_alias_fast_shaking():
    time = np.arange(4000) * 0.0025
    slow, fast = np.sin(2 * np.pi * time), np.sin(2 * np.pi * 99 * time)
    ground = sample_ground(records.Record("two tones", 0.0025, slow + fast), 0.01, 999)
    assert ground[20:-20] == pytest.approx(slow[::4][20:-20], abs=0.005)


def test_results_outlive_the_domain():
    run = procedures.time_history(portal(), northridge(2, seconds=6))
    procedures.modal(rc_frame())
    copy = pickle.loads(pickle.dumps(run))
    assert copy.table().equals(run.table())
    assert copy.components()["ductility"].max() > 1

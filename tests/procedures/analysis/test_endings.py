"""What components say of a run, and the limits on its length."""

import json
from dataclasses import fields

import numpy as np
import pytest
from frames import EXAMPLES, northridge, portal, pulse, steel_frame

import osmodels
import procedures
from osmodels.component import Component, Demand
from osmodels.components.hinge import MemberHinge
from osmodels.engine import ops
from procedures.analysis import channel
from procedures.analysis.driver import Driver
from procedures.analysis.ending import present_drift
from procedures.analysis.recording import Recording
from procedures.cli.main import main
from records.errors import InputError

STEEL = str(EXAMPLES / "steel-2-story.toml")
BREAKING = 0.015  # rad
ANALYSES = {
    "pushover": lambda: procedures.pushover(portal(), drift=0.08),
    "cyclic": lambda: procedures.cyclic(portal(), [0.04, 0.08, 0.12, 0.2, 0.3]),
    "history": lambda: procedures.time_history(portal(), northridge(2.5, seconds=25)),
}


def make_hinges_break(monkeypatch):
    def gives_way(self, history):
        past = np.abs(history.deformation) > BREAKING
        return (int(past.argmax()), f"{self.member} broke") if past.any() else None

    monkeypatch.setattr(MemberHinge, "gives_way", gives_way)
    monkeypatch.setattr(MemberHinge, "may_give_way", True)


@pytest.mark.parametrize("analysis", ANALYSES)
def test_a_run_ends_at_the_step_where_a_component_gives_way(analysis, monkeypatch):
    advance, calls = Driver.advance, []
    monkeypatch.setattr(Driver, "advance", lambda *a, **k: calls.append(1) or advance(*a, **k))
    whole, whole_calls = ANALYSES[analysis](), len(calls)
    step = int((np.abs(whole.component_deformation).max(axis=1) > BREAKING).argmax())
    member = whole.structure.components[np.abs(whole.component_deformation[step]).argmax()].member
    make_hinges_break(monkeypatch)
    run = ANALYSES[analysis]()
    assert (whole.status, run.status) == ("completed", "collapsed")
    assert run.reason.startswith(member[:-1]) and " broke at " in run.reason
    assert run.roof_displacement == pytest.approx(whole.roof_displacement[: step + 1])
    assert len(calls) - whole_calls < 0.6 * whole_calls
    if analysis == "cyclic":
        assert [cycle.amplitude for cycle in run.cycles] == [0.04]


@pytest.mark.parametrize("analysis", ANALYSES)
def test_giving_way_stands_though_the_solver_fails_later(analysis, monkeypatch):
    make_hinges_break(monkeypatch)
    expected, failed = ANALYSES[analysis](), []

    def failing(self, target, steps=1, advance=Driver.advance):
        if present_drift(expected.structure).max() > 1.1 * np.abs(expected.story_drift).max():
            return failed.append(target)
        return advance(self, target, steps)

    monkeypatch.setattr(Driver, "advance", failing)
    monkeypatch.setattr("procedures.analysis.static.cross_snap_back", lambda *_: False)
    monkeypatch.setattr("procedures.analysis.ending.Lookout.sees_failure", lambda _: False)
    run = ANALYSES[analysis]()
    assert failed and (run.status, run.reason) == ("collapsed", expected.reason)


@pytest.mark.parametrize(
    "command", [["pushover"], ["cyclic", "--amplitudes", "20 mm"], ["history", "p695:1a"]]
)
def test_members_with_one_doubt_make_one_sentence_everywhere(command, monkeypatch, capsys):
    monkeypatch.setattr(MemberHinge, "doubts", lambda *_: ("The model cannot buckle.",))
    arguments = [command[0], STEEL, *command[1:]]
    assert main([*arguments, "--json"]) == 0
    (doubt,) = (
        text for text in json.loads(capsys.readouterr().out)["doubts"] if "cannot buckle" in text
    )
    assert doubt.startswith("The model cannot buckle (story 1 column 1; ")
    assert doubt.endswith("; and 3 more).")  # of four columns and two beams
    main(arguments)
    assert "The model cannot buckle" in capsys.readouterr().out


def test_the_worst_demand_of_each_action_stands_beside_its_capacity(monkeypatch):
    def demands(self, history):
        shear = Demand("shear", np.abs(history.watched["shear"]).max(), 4e5)
        axial = Demand("axial", 3.0, 4.0), Demand("axial", 5.0, 10.0)
        return (shear, *axial) if self.kind == "column" else (shear,)

    monkeypatch.setattr(MemberHinge, "demands", demands)
    push = procedures.pushover(portal())
    table = push.components()
    columns = table[table["kind"] == "column"]
    assert columns["shear_ratio"].to_numpy() == pytest.approx(
        push.peak_base_shear / 2 / 4e5, rel=0.01
    )
    assert set(columns["axial_demand"]) == {3.0} and set(columns["axial_ratio"]) == {0.75}
    assert table[table["kind"] == "beam"]["axial_capacity"].isna().all()


def test_a_limit_that_shrinks_during_the_push_is_passed_where_it_is_met(monkeypatch):
    def limits(self, state, history):
        return 2 * (np.where(np.arange(len(history.force)) < 300, 1.0, 1e-4),)

    monkeypatch.setattr(MemberHinge, "limits", limits)
    assert procedures.pushover(portal(), drift=0.04).first_past("cp") == 300
    assert procedures.pushover(portal(), drift=0.025).first_past("cp") is None


def test_a_stiff_structure_has_the_velocity_of_the_ground():
    spring = osmodels.Oscillator(period=0.02, strength_g=10, mass=1000)
    run = procedures.time_history(spring, pulse(2.0, seconds=1.0), free_vibration=0.5)
    assert run.floor_velocity[-1] == pytest.approx(2 * 2.0 * 1.0 / np.pi, rel=0.002)
    assert run.peak_floor_velocity == pytest.approx(run.floor_velocity[-1], rel=0.002)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["history", STEEL, "p695:1a", "--step", "1e-9"], "the limit is 2,000,000"),
        (["history", STEEL, "p695:1a", "--step", "1e-320"], "the limit is 2,000,000"),
        (["history", STEEL, "p695:1a", "--step", "1e9"], "times the record's"),
        (["cyclic", STEEL, "--amplitudes", "9 mm", "--cycles", "1000000000000"], "limit is 10,000"),
        (["cyclic", STEEL, "--ductilities", "2,4", "--cycles", "9999"], "limit is 10,000"),
        (["cyclic", STEEL, "--amplitudes", "3 m", "--cycles", "9999"], "the limit is 2,000,000"),
        (["cyclic", STEEL, "--amplitudes", "1e9 m"], "over half the height"),
        (["cyclic", STEEL, "--protocol", "aisc341", "--drift", "1e9"], "between 0 and 0.5"),
        (["pushover", STEEL, "--drift", "1e9"], "between 0 and 0.5"),
    ],
)
def test_a_vast_analysis_is_refused(arguments, message, capsys):
    assert main(arguments) == 2
    assert message in capsys.readouterr().err


def test_a_vast_free_vibration_or_history_is_refused():
    with pytest.raises(InputError, match="shorter record or free vibration"):
        procedures.time_history(steel_frame(), pulse(1.0), free_vibration=1e9)
    with pytest.raises(InputError, match="fewer reversals"):
        procedures.cyclic(steel_frame(), history=[0.1, -0.1] * 20_000)


def test_every_component_that_has_its_own_rule_for_giving_way_is_asked():
    def asked(model):
        return {
            part.kind for part in procedures.modal(model).structure.components if part.may_give_way
        }

    steel = osmodels.load(STEEL)
    assert asked(steel) == set()
    assert asked(steel.replace(column_model="fiber")) == {"column"}
    assert asked(osmodels.load(EXAMPLES / "rc-3-story.toml")) == {"column"}

    class Brittle(Component):
        def gives_way(self, history):
            return 1, "it broke"

    hinge = procedures.modal(steel).structure.components[0]
    assert Brittle(
        **{each.name: getattr(hinge, each.name) for each in fields(Component)}
    ).may_give_way


@pytest.mark.parametrize("most_bytes", [0, 200, 1e6])
def test_a_file_that_is_read_as_it_grows_gives_the_rows_that_count(
    most_bytes, tmp_path, monkeypatch
):
    monkeypatch.setattr(channel, "_MOST_BYTES_HELD", most_bytes)
    values, path = np.arange(60.0).reshape(20, 3), tmp_path / "0.bin"
    read = channel.Channel({}, values[0], path, to_si=2.0)
    expected = np.vstack([values[0], values[1:] * [1, 2, 2]])
    for rows in ([0], [0, 1, 2], [0, 1, 2, 5, 6], [0, 1, 2, 5, *range(7, 20)], [0, 1]):
        path.write_bytes(b"".join(row.tobytes() + b"\n" for row in values[1 : rows[-1] + 1]))
        read.rows = np.array(rows)
        assert np.array_equal(read.columns([2, 0]), expected[rows][:, [2, 0]])
        assert np.array_equal(read.block(slice(-2, None)), expected[rows[-2:]])
        assert np.array_equal(read.last_row(), expected[rows[-1]])
    read.close()


def test_a_run_stops_soon_after_a_peak_that_only_just_reaches_the_collapse_drift(monkeypatch):
    def run(limit):
        reached.clear()
        return procedures.time_history(portal(), northridge(1, seconds=25), collapse_drift=limit)

    def finish(self, finish=Recording.finish):
        reached.append(ops.getTime())
        finish(self)

    reached = []
    monkeypatch.setattr(Recording, "finish", finish)
    whole = run(0.1)
    peak, when = whole.peak_story_drift.max(), whole.time[np.abs(whole.story_drift).argmax()]
    assert run(1.000001 * peak).status == "completed" and reached[0] == whole.time[-1]
    fallen = run(0.999999 * peak)
    assert (fallen.status, fallen.time[-1]) == ("collapsed", when)
    assert reached[0] < when + 2 < whole.time[-1] / 2

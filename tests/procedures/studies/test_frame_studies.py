"""The rc-degradation study."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import procedures
import records
from procedures.cli.main import main
from procedures.execution.runs import Job, RunSummary
from procedures.studies.base import Options
from procedures.studies.rc_degradation import frames, histories, paper
from procedures.studies.rc_degradation import study as rc_degradation

pytestmark = pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")


@pytest.fixture(scope="module")
def short_records(tmp_path_factory):
    """The strongest three seconds of two records. One has the name of the paper's Tabas record."""
    folder = tmp_path_factory.mktemp("records")
    for name, file in (("2a", "2a"), ("7a", "TAB-L1")):
        record = records.read(f"p695:{name}")
        peak = np.abs(record.acceleration).argmax()
        part = record.acceleration[peak - 150 : peak + 150] / records.GRAVITY
        np.savetxt(folder / f"{file}.txt", part)
    (folder / "suite.csv").write_text("file,dt,units\n2a.txt,0.01,g\nTAB-L1.txt,0.01,g\n")
    return folder / "suite.csv"


def quick(name, suite, out, capsys):
    flags = ["--quick", "--json", "--workers", "1", "--records", str(suite), "--out", str(out)]
    assert main(["study", name, *flags]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["failures"] == []
    assert (out / "report.html").exists()
    return {row["quantity"]: row for row in data["comparisons"]}, data


def test_records_are_scaled_to_the_area_of_the_b_curve(short_records):
    periods = np.linspace(0.1, 3, 291)
    b = 2.5 * np.minimum(0.5 / periods, 1) ** (2 / 3)
    for record in rc_degradation.scaled_suite(records.read_suite(short_records), 0.25):
        assert record.sa_g(periods).mean() == approx(0.25 * b.mean(), rel=0.01)


@pytest.fixture(scope="module")
def three_stories():
    return frames.at_period(procedures.design(frames.brief(2, 3)).model, 0.5869)


def test_the_papers_tables_give_its_stated_ratios():
    targets, means = paper.published()
    assert (len(targets), len(means)) == (36, 18)
    assert set(means.index.get_level_values("frame")) == set(frames.FRAMES)
    columns = ["c2_takeda", "c2_clough", "damage_ratio_takeda", "damage_ratio_clough"]
    stated = np.array([[1.04, 0.85, 1.53, 1.22], [1.09, 0.86, 1.82, 1.21]])
    assert means.groupby("hazard_g")[columns].mean().to_numpy() == approx(stated, abs=0.011)


def test_the_papers_runs_give_its_means():
    runs, means = paper.by_record(), paper.published()[1]
    assert runs.count().to_dict() == {"damage": 432, "roof": 288}
    clough = runs.xs("clough", level="rule").groupby(paper.CASE).mean().loc[means.index]
    assert clough["roof"].tolist() == approx(means["roof_clough"].tolist(), rel=0.01)
    assert clough["damage"].tolist() == approx(means["damage_clough"].tolist(), abs=0.001)


def test_a_record_is_known_by_its_station_and_component():
    assert paper.record_name("RSN963_NORTHR_ORR090") == "Northridge"
    assert paper.record_name("RSN57_SFERN_ORR021") == "SanFernando"  # the same station
    assert paper.record_name("landers_dsp-000") == "Landers"
    assert paper.record_name("RSN143_TABAS_TAB-T1") is None
    codes = ["FOC000", "ARC000", "DSP000", "AND270", "ORR090", "TMB205", "ORR021", "TAB-L1"]
    assert paper.has_its_records(codes)
    assert not paper.has_its_records(codes[1:])
    assert not paper.has_its_records([*codes, "p695:2a"])


def test_the_nine_frames_start_at_the_papers_periods_with_every_rule():
    periods = paper.published()[0]["Ti"].groupby("frame").first()
    for name, shape in frames.FRAMES.items():
        frame = frames.at_period(procedures.design(frames.brief(*shape)).model, periods[name])
        assert frame.joints == "centerline"
        assert set(frame.failure_modes()["mode"]) == {"flexure"}
        for rule in frames.RULES:
            period = procedures.modal(frames.with_rule(frame, rule)).periods[0]
            assert period == approx(periods[name], rel=0.001)


def test_the_rules_differ_in_stiffness_and_not_in_strength(three_stories):
    sized = procedures.modal(procedures.design(frames.brief(2, 3)).model).structure.components
    for rule in frames.RULES:
        parts = procedures.modal(frames.with_rule(three_stories, rule)).structure.components
        for part, before in zip(parts, sized, strict=True):
            assert part.negative.yield_force == approx(before.negative.yield_force)
            on_initial = part.negative.yield_force / part.law.stiffness
            assert (part.negative.yield_deformation == approx(on_initial)) == (rule == "bilinear")


def test_a_member_yields_as_one_whose_flexibility_spreads_to_its_cracking_moment(three_stories):
    """IDARC's rule, integrated along a beam in double curvature."""
    frame = frames.with_rule(three_stories, "clough")
    end = next(x for x in procedures.modal(frame).structure.components if x.kind == "beam")
    name, along = frame.stories[0].beams[0], np.linspace(0, 1, 1001)  # from mid-span
    rigidity, ratios = end.stiffness * 4.0 / 6, []
    for side, hogging in ((end.positive, False), (end.negative, True)):
        curvature = procedures.moment_curvature(frame, name, hogging=hogging).yield_curvature
        cracked = side.cracking_force / side.yield_force
        flexibility = np.interp(along, (cracked, 1), (1 / rigidity, curvature / side.yield_force))
        ratios.append(
            side.yield_deformation / (2.0 * side.yield_force * flexibility @ along**2 / 1000)
        )
    assert np.mean(ratios) == approx(1, abs=0.07)


def test_gravity_on_the_joints_leaves_the_beams_uncracked_and_the_weight_alone(three_stories):
    def at_rest(**keys):
        push = procedures.pushover(frames.with_rule(three_stories, "clough", **keys), drift=0.001)
        beams = [(p, at.force[0]) for p, at in push.parts() if p.kind == "beam"]
        base = [
            at.watched["axial"][0] for p, at in push.parts() if p.story == 1 and p.kind != "beam"
        ]
        return max(abs(force) / p.negative.cracking_force for p, force in beams), sum(base)

    (on_beams, weight), (on_joints, same) = at_rest(), at_rest(on_joints=True)
    assert on_joints < 0.2 and on_beams > 1
    assert same == approx(weight)


def test_rc_degradation(short_records, three_stories, tmp_path, capsys):
    rows, data = quick("rc-degradation", short_records, tmp_path, capsys)
    assert len(pd.read_csv(tmp_path / "time-histories.csv")) == 2 * 2 * 3
    targets = pd.read_csv(tmp_path / "targets.csv")
    factors = targets[["C0", "C1", "C2", "C3", "Sa_g"]].prod(axis=1)
    by_formula = factors * records.GRAVITY * (targets["Te"] / (2 * np.pi)) ** 2
    assert targets["target"].tolist() == approx(by_formula.tolist())

    model = frames.with_rule(three_stories, "takeda")
    suite = rc_degradation.scaled_suite(records.read_suite(short_records), 0.25)
    runs = [procedures.time_history(model, one, dt=0.0025) for one in suite]
    peak = np.mean([run.peak_roof_displacement for run in runs])
    row = rows["Peak over target, Takeda, 0.25 g"]
    ours = targets["target"][targets["hazard_g"] == 0.25].max()
    assert row["computed"] == approx(peak / ours, rel=0.02)  # at a quarter of the study's step
    assert row["published"] == approx(9.156 / 6.5134)
    assert f"{row['computed']:.2f}" in data["findings"][0]
    row = rows["Peak over the paper's target, Takeda, 0.25 g"]
    assert row["computed"] == approx(peak / 0.065134, rel=0.02)
    row = rows["Peak over the paper's target, Clough, 0.25 g"]
    assert f"{row['computed']:.2f} of the paper's targets" in data["verdict"][0]

    indices = [procedures.park_ang(run, basis="curvature", crushing_strain=0.004) for run in runs]
    row = rows["Park-Ang index, Takeda, 0.25 g"]
    assert row["computed"] == approx(np.mean([index.overall for index in indices]), rel=0.03)
    assert row["published"] == 0.206

    single = pd.read_csv(tmp_path / "by-record.csv").set_index(["hazard_g", "rule"])
    assert single["record"].tolist() == ["Tabas"] * 6
    row = single.loc[0.25, "takeda"]
    assert row["roof"] == approx(runs[1].peak_roof_displacement, rel=0.02)
    assert row["roof_published"] == approx(
        paper.by_record()["roof"]["2b-3s", 0.25, "takeda", "Tabas"]
    )


def test_the_stored_indices_have_not_moved(short_records, three_stories, tmp_path):
    """If this fails and is right, raise `revision` in histories.py, or stores keep old values."""
    suite = rc_degradation.scaled_suite(records.read_suite(short_records), 0.25).first(1)
    cases = [({}, frames.with_rule(three_stories, "bilinear"), suite)]
    made, stored = (histories.time_histories(cases, Options(workers=1, out=tmp_path)) for _ in "12")
    assert stored.equals(made)
    assert made.loc[0, list(histories.INDICES)].tolist() == approx(
        [0.405, 0.457, 0.0946, 0.0872], rel=0.02
    )


def test_a_run_stored_without_a_measure_is_not_taken_for_one_with_it(three_stories):
    def peak(run):
        return {"peak": run.peak_roof_displacement}

    plain = Job(three_stories, records.read("p695:2a"))
    assert replace(plain, measure=peak).inputs != plain.inputs


def test_what_the_paper_states_is_changed_only_in_the_takeda_frame(three_stories):
    cases = histories.varied_cases(three_stories, records.Suite([records.read("p695:2a")]))
    models = {(labels["change"], labels["rule"]): model for labels, model, _ in cases}
    assert models["α = 0.5", "clough"] == models[histories.AS_STUDIED, "clough"]
    assert (models["α = 0.5", "takeda"].alpha, models["α = 0.5", "takeda"].beta) == (0.5, 0.1)
    for rule in ("clough", "takeda"):
        assert models["2% damping", rule].damping == 0.02
        assert models["fy = 300 MPa", rule].rebar.fy == 300e6


@pytest.mark.parametrize("whole", [False, True])
def test_a_failed_run_leaves_no_mean(monkeypatch, whole):
    def run_jobs(jobs, **_):
        done = RunSummary(
            status="completed", record="", scale=1, peak_roof_displacement=0.05,
            measures=dict.fromkeys(histories.INDICES, 0.1), peak_story_drift=np.ones(3),
        )  # fmt: skip
        return [done for _ in jobs][:-1] + [replace(done, status="collapsed", reason="it fell")]

    monkeypatch.setattr(histories, "run_jobs", run_jobs)
    monkeypatch.setattr(rc_degradation, "P695_RECORDS", ("2a", "7a"))
    monkeypatch.setattr(rc_degradation, "FRAMES", {"2b-3s": (2, 3)})
    study = procedures.study("rc-degradation", quick=not whole)
    assert study.source.endswith("These are not the paper's records.")
    assert "by-record" not in study.tables
    computed = study.table()["computed"]
    assert computed["Damage, Takeda over bilinear, 0.2 g"] == 1
    if whole:  # the last run is one of those with a changed value
        assert study.failures == ["2b-3s, 0.25 g, takeda, p695:7a, α = 0.5: collapsed (it fell)"]
        assert computed["Peak over the paper's target, Takeda, 0.25 g"] == approx(5 / 6.5134)
        assert study.findings[-1].endswith("α = 0.5 gives unknown.")
    else:
        assert study.failures == ["2b-3s, 0.25 g, takeda, p695:7a: collapsed (it fell)"]
        assert np.isnan(computed["Peak over target, Takeda, 0.25 g"])
        assert study.findings[0].startswith("Not tested")
        assert "could not be judged" in study.verdict[2]

"""The load-patterns study."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import procedures
import records
from procedures.cli.main import main
from procedures.execution.runs import RunSummary
from procedures.studies.load_patterns import frames, search
from procedures.studies.load_patterns import report as load_patterns_report

pytestmark = pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")


@pytest.fixture(scope="module")
def short_records(tmp_path_factory):
    """The strongest three seconds of two records."""
    folder = tmp_path_factory.mktemp("records")
    for name in ("2a", "7a"):
        record = records.read(f"p695:{name}")
        peak = np.abs(record.acceleration).argmax()
        part = record.acceleration[peak - 150 : peak + 150] / records.GRAVITY
        np.savetxt(folder / f"{name}.txt", part)
    (folder / "suite.csv").write_text("file,dt,units\n2a.txt,0.01,g\n7a.txt,0.01,g\n")
    return folder / "suite.csv"


def quick(name, suite, out, capsys):
    flags = ["--quick", "--json", "--workers", "1", "--records", str(suite), "--out", str(out)]
    assert main(["study", name, *flags]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["failures"] == []
    assert (out / "report.html").exists()
    return {row["quantity"]: row for row in data["comparisons"]}, data["findings"]


@pytest.mark.parametrize("k", [0.0, 1.0, 2.0])
def test_the_height_exponent(k):
    forces = np.arange(1, 8) ** k
    assert load_patterns_report.height_exponent(forces / forces.sum()) == approx(k, abs=1e-6)


def test_the_range_of_suites_of_seven():
    """With one odd record in eight, seven of the eight possible suites hold it."""
    pattern, odd = np.array([0.2, 0.3, 0.5]), np.array([0.9, 0.1, 0.0])
    found = procedures.StoryForces(np.array([*[pattern] * 7, odd]), {"mahmoudi": pattern})
    assert load_patterns_report.agreement_of_draws(found) == approx((1 - 0.7 / 7, 1))


def climb(respond):
    """Drive the search with made-up runs: `respond` gives a status and a plastic rotation."""
    runs, answer = search.raise_pga(frames.frame(3), records.Record("r", 0.01, [0, 1, 0])), None
    while True:
        try:
            (job,) = runs.send(answer)
        except StopIteration as stop:
            return stop.value
        status, rotation = respond(job.record.pga_g)
        ratios = {"io_ratio": rotation, "ls_ratio": rotation / 6, "cp_ratio": rotation / 8}
        drift = np.array([0.02 * job.record.pga_g])
        answer = [RunSummary(status=status, record="r", scale=1, peak_story_drift=drift, **ratios)]


def test_the_search_finds_each_level():
    ladder = climb(lambda pga: ("completed", max(pga**2 - 0.25, 0)))
    expected = {"elastic": 0.05, "io": 1.25**0.5, "ls": 2.5, "cp": 8.25**0.5}
    assert ladder.levels == approx(expected, rel=0.025)
    assert len(ladder.runs) <= 9


@pytest.mark.parametrize("status", ["collapsed", "not-converged"])
def test_the_search_takes_no_level_from_a_run_that_fell_or_failed(status):
    ladder = climb(lambda pga: ("completed", max(pga - 0.5, 0)) if pga < 3 else (status, np.nan))
    assert list(ladder.levels) == ["elastic", "io"]


def test_load_patterns(short_records, tmp_path, capsys):
    rows, findings = quick("load-patterns", short_records, tmp_path, capsys)
    runs = pd.read_csv(tmp_path / "time-histories.csv")
    for level in ("io", "ls", "cp"):
        for row in runs[runs["level"].str.contains(level, na=False)].itertuples():
            below = runs[(runs.record == row.record) & (runs.pga_g < row.pga_g)]
            assert (below[f"{level}_ratio"] < 1).all()
            assert getattr(row, f"{level}_ratio") == approx(1, abs=0.05) or (
                getattr(row, f"{level}_ratio") > 1 and row.pga_g < 1.03 * below.pga_g.max()
            )

    model, suite = (
        frames.frame(3),
        records.read_suite(short_records),
    )
    again = [
        procedures.time_history(model, suite[row.record].scaled_to(pga_g=row.pga_g), dt=0.0025)
        for row in runs[runs["level"] == "ls"].itertuples()
    ]
    expected = procedures.story_forces(again)
    table = pd.read_csv(tmp_path / "floor-forces.csv").query("level == 'ls'")
    assert table["mean"].tolist() == approx(expected.mean.tolist(), abs=0.02)
    assert (table["deviation"] > 0).all()
    errors = pd.read_csv(tmp_path / "pattern-errors.csv").query("level == 'ls'")
    assert len(errors) == 7 and errors["agreement"].is_monotonic_decreasing
    agreement = 1 - (table["mahmoudi"] - table["mean"]).abs().sum() / 2
    assert rows["Agreement of its pattern, 3 stories"]["computed"] == approx(agreement)
    gap = (table["mahmoudi"] - table["mean"])[::-1].cumsum().abs().max()
    assert errors.set_index("pattern")["story_shear_error"]["mahmoudi"] == approx(gap)
    assert findings[3].startswith("Not tested")  # one frame shows no trend with the period
    envelope = procedures.story_forces(again, measure="peak-story-shear").errors().agreement
    row = rows["Agreement of its pattern with the envelope at LS, 3 stories"]
    assert row["computed"] == approx(envelope["mahmoudi"], abs=0.02)
    at_io = pd.read_csv(tmp_path / "floor-forces.csv").query("level == 'io'")["mean"]
    assert rows["Force at IO over base shear, 3 stories, floor 1"]["computed"] == approx(
        at_io.iloc[0]
    )


def test_a_ratio_that_jumps_past_its_limit_gives_the_first_run_beyond():
    ladder = climb(lambda pga: ("completed", max(pga - 0.3, 0) * (1 if pga < 0.8 else 4)))
    assert 0.8 <= ladder.levels["io"] < 0.8 * 1.03


@pytest.mark.parametrize("column", [frames.COLUMN, *frames.OTHER_COLUMNS])
def test_the_columns_give_the_paper_s_mode_and_pattern(column):
    modes = procedures.modal(frames.frame(3, column))
    assert modes.shapes[0, 0] == approx(0.37, abs=0.035)
    assert modes.floor_forces("mahmoudi") == approx(load_patterns_report.PAPER_PATTERN, abs=0.017)


def test_the_tallest_frame_s_columns_keep_their_rotation_limits_in_a_push():
    table = procedures.pushover(frames.frame(15), drift=0.015).components()
    assert 0.3 < table.axial_ratio.max() < 0.5


def test_the_elastic_forces_by_modal_superposition():
    from scipy.signal import lsim

    model, record = frames.frame(3), records.read("p695:15a").scaled_to(pga_g=0.05)
    record = records.Record("strong part", record.dt, record.acceleration[: round(15 / record.dt)])
    modes, time = procedures.modal(model), np.arange(len(record.acceleration)) * record.dt
    omegas = 2 * np.pi / modes.periods[:3]
    ratios = 0.05 * (omegas[0] * omegas[2] / omegas + omegas) / (omegas[0] + omegas[2])
    forces = 0
    for shape, omega, ratio in zip(modes.shapes, omegas, ratios, strict=False):
        response = lsim(([omega**2], [1, 2 * ratio * omega, omega**2]), record.acceleration, time)
        forces += np.outer(response[1], shape * shape.sum() / (shape @ shape))
    at_peak = forces[np.abs(forces.sum(axis=1)).argmax()]
    found = procedures.story_forces(procedures.time_history(model, record, dt=0.002))
    assert found.mean == approx(at_peak / at_peak.sum(), abs=0.03)

"""`assess` with and without its shortcuts."""

from pathlib import Path

import pytest
from frames import northridge, steel_frame

import osmodels
import procedures
import records
from procedures.campaign import assess as assessing
from procedures.campaign.ida import trace
from procedures.execution import revision


@pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")
def test_the_design_level_run_is_an_ida_point_and_the_collapse_median_holds_within_3_percent():
    model = steel_frame().replace(site={"code": "asce7", "sds": 1.0, "sd1": 0.6})
    record = records.Record("short", 0.01, northridge().acceleration[600:1000])
    quick, plain = (procedures.assess(model, [record], shortcuts=on) for on in (True, False))
    for result, reused in ((quick, True), (plain, False)):
        (curve,), level = result.ida.curves, result.design_level
        at = [im_g for im_g, run in curve.runs.items() if run is level.runs[0]]
        assert at == pytest.approx([level.sa_g] * reused, rel=1e-4)
        assert result.ida.method.settings.shortcuts is reused
    assert len(quick.ida.runs) < len(plain.ida.runs)
    assert quick.ida.collapse_sa_g == pytest.approx(plain.ida.collapse_sa_g, rel=0.03)
    for name in ("io_ratio", "ls_ratio"):
        found, expected = (result.ida.curves[0].capacity(name, 1.0) for result in (quick, plain))
        assert found == pytest.approx(expected, rel=0.1)


def test_immediate_occupancy_is_found_past_the_bend_of_a_curve():
    """The line from first yield to the design-level run crosses this limit 30% too early."""
    frame = osmodels.load(Path(__file__).parents[3] / "examples/steel-2-story.toml")
    record = records.read("p695-near:9a")
    ida = procedures.assess(frame, records.Suite([record]), workers=1).ida
    low, high = ida.curves[0].capacity("io_ratio", 1.0)
    scale = low / record.sa_g(float(procedures.modal(frame).periods[0]))
    runs = (procedures.time_history(frame, record.scaled(share * scale)) for share in (0.9, 1.1))
    before, after = (run.limit_ratio("io").max() for run in runs)
    assert low == high and before < 1 < after


@pytest.mark.filterwarnings("ignore::procedures.VersionWarning")
@pytest.mark.parametrize("made_by", ["this revision", "the last revision", "the first release"])
def test_an_assessment_is_accepted_whole(made_by, tmp_path, monkeypatch):
    model = steel_frame().replace(site={"code": "asce7", "sds": 1.0, "sd1": 0.6})
    record = records.Record("short", 0.01, northridge().acceleration[700:900])
    with monkeypatch.context() as older:
        if made_by == "the last revision":
            older.setattr(revision, "REVISION", revision.REVISION - 1)
        if made_by == "the first release":  # which made no use of the design-level runs
            older.setattr(revision, "REVISION", 0)
            older.setattr(assessing, "trace", lambda *given: trace(*given[:4]))
        first = procedures.assess(model, [record], out=tmp_path, workers=1).ida
    count = len(procedures.stored_runs(tmp_path))
    again = procedures.assess(model, [record], out=tmp_path, workers=1, accept_older=True).ida
    assert len(procedures.stored_runs(tmp_path)) == count
    assert list(again.runs.im_g) == list(first.runs.im_g)

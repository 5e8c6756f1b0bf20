import math

import matplotlib.pyplot as plt
import numpy as np
import pytest
from campaign_rig import HEIGHT, G, Spring, shaking, suite
from frames import portal

import procedures
import records
from osmodels.errors import AnalysisError
from procedures.campaign.curves import Curve
from procedures.execution.runs import Job, run_job
from procedures.execution.summary import RunSummary

pytestmark = pytest.mark.usefixtures("warm_worker")

ELASTIC = Spring(strength_g=100)
SA_AT_COLLAPSE = 0.1 * HEIGHT * (2 * math.pi / 0.8) ** 2 / G  # of the elastic spring


@pytest.fixture(scope="module")
def result(warm_worker):
    return procedures.ida(Spring(), suite(8), workers=1)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_collapses_match_an_independent_oscillator(result):
    levels = np.geomspace(0.3, 10, 1500)
    for record, row in zip(suite(8), result.capacities().itertuples(), strict=True):
        scales = levels / record.sa_g(0.8)
        sd = records.oscillator_response(record, 0.8, 0.3 / scales, hardening=-0.03).sd * scales
        exact = levels[np.argmax(sd >= 0.1 * HEIGHT)]
        # The two integrators' steps differ, and the kernel has no free vibration.
        assert row.lower_g / 1.02 < exact < row.upper_g * 1.02
        assert row.upper_g <= 1.05 * row.lower_g
        assert result.collapse_sa_g[record.name] == row.upper_g


def test_the_tables_and_the_fit_agree(result):
    runs, collapse = result.runs, np.array(list(result.collapse_sa_g.values()))
    assert runs.sa_g.to_numpy() == pytest.approx(
        [suite(8)[run.record].sa_g(0.8) * run.scale for run in runs.itertuples()], rel=1e-5
    )
    assert result.failed.empty and result.runs_reused == 0
    middles = collapse / 1.049**0.5
    assert result.fragility().median == pytest.approx(np.exp(np.log(middles).mean()), rel=2e-3)
    curves = result.percentiles()
    assert curves.iloc[-1].to_numpy() == pytest.approx(np.percentile(middles, [16, 50, 84]), 1e-3)
    assert (curves.diff().iloc[1:] >= 0).all(axis=None)
    assert result.limits == ("collapse",)
    with pytest.raises(records.InputError, match="hinges"):
        result.fragility("ls")


def test_the_first_guess_saves_runs_and_moves_no_collapse(result):
    plain = procedures.ida(Spring(), suite(4), workers=1, start_g=0.1)
    assert plain.collapse_sa_g.items() < result.collapse_sa_g.items()
    assert len(result.runs) / 8 <= 8 < 0.7 * len(plain.runs) / 4


def hinge_run(ductility, yields_allowed=2.0):
    ratio = max(ductility - 1, 0) / yields_allowed
    peaks = {"ductility": np.array([ductility, 0.1]), "io_ratio": np.array([ratio, np.nan])}
    return RunSummary(
        status="completed", reason="", record="", scale=1, io_ratio=ratio, component_peaks=peaks
    )


@pytest.mark.parametrize("intensities", [(0.15, 0.7), (0.7,)])
def test_a_limit_is_interpolated_from_first_yield_and_not_from_an_elastic_run(intensities):
    # The hinge yields at 0.2 g and turns in proportion, so it has its limit of 3 yields at 0.6 g.
    curve = Curve("", 1.0, {g: hinge_run(g / 0.2) for g in intensities})
    assert curve.capacity("io_ratio", 1.0, as_drawn=True) == pytest.approx((0.6, 0.6))
    assert curve.capacity("io_ratio", 0.25, as_drawn=True) == pytest.approx((0.3, 0.3))


def test_three_fill_runs_move_a_limit_states_median_by_under_10_percent(tmp_path):
    # The figure that the manual and the report state. It comes from interpolating between runs.
    frame, options = portal(), {"workers": 1, "free_vibration": 0, "out": tmp_path}
    sparse = procedures.ida(frame, suite(4), **options)
    dense = procedures.ida(frame, suite(4), fill=11, **options)
    for limit in [("io",), ("ls",), ("cp",), ("drift", 0.02), ("park_ang", 0.2)]:
        assert sparse.fragility(*limit).median == pytest.approx(
            dense.fragility(*limit).median, rel=0.1
        )
    assert sparse.fragilities().median_g.is_monotonic_increasing

    for curve in sparse.curves:  # a run is aimed at each record's own crossing
        crossing = curve.capacity("ls_ratio", 1.0)[0]
        assert min(abs(math.log(crossing / intensity)) for intensity in curve.runs) < 0.2

    # Stripes that start well past a limit cannot place it.
    stripes = dense.fragility("io").median * np.array([3, 6])
    fit = procedures.ida(frame, suite(4), stripes_g=stripes, **options).fragility("io")
    assert math.isnan(fit.median) and "add a lower stripe" in fit.note


@pytest.mark.parametrize("im", ["pga", "avg-sa"])
def test_an_elastic_spring_collapses_at_the_same_sa_in_any_measure(im):
    found = procedures.ida(ELASTIC, suite(2), im=im, workers=1, tolerance=0.01, fill=1, dt=0.004)
    for sa in found.collapse_sa_g.values():
        assert sa == pytest.approx(SA_AT_COLLAPSE, rel=0.015)
    assert found.fragility("drift", 0.02, as_sa=True).median == pytest.approx(
        SA_AT_COLLAPSE / 5, rel=0.01
    )
    run = found.runs.iloc[0]
    motion = suite(2)[run.record].scaled(run.scale)
    average = np.exp(np.log(motion.sa_g(np.linspace(0.16, 2.4, 500))).mean())
    assert run.im_g == pytest.approx(motion.pga_g if im == "pga" else average, rel=0.01)


def test_stripes_run_what_was_asked_and_bracket_the_hunts_collapses(result):
    stripes = [1.0, 1.5, 2.0, 3.0, 5.0]
    found = procedures.ida(Spring(), suite(8), stripes_g=stripes[::-1], workers=1)
    assert list(found.runs.im_g) == stripes * 8
    wide, narrow = found.capacities(), result.capacities()
    assert (wide.lower_g < narrow.upper_g).all() and (wide.upper_g > narrow.lower_g).all()
    assert found.fragility().median == pytest.approx(result.fragility().median, rel=0.15)


def test_one_record_gives_a_median_and_no_dispersion():
    found = procedures.ida(ELASTIC, shaking(0), start_g=1.5, period="800 ms")
    fit = found.fragility()
    assert fit.median == pytest.approx(SA_AT_COLLAPSE, rel=0.03) and math.isnan(fit.dispersion)
    assert "one record" in fit.plot().get_title("left").lower()
    assert found.plot().get_ylabel() == "Sa(0.80 s) (g)"
    with pytest.raises(AnalysisError, match="one record"):
        fit.probability(1.0)


def test_no_number_is_invented_where_nothing_collapses():
    found = procedures.ida(ELASTIC, suite(2), max_g=1.0, workers=1)
    fit = found.fragility()
    assert np.isnan([fit.median, fit.dispersion, *found.collapse_sa_g.values()]).all()
    assert fit.censored == 2 and "at up to 1 g" in fit.note
    median = found.percentiles().p50_g
    assert median[0.02] == pytest.approx(SA_AT_COLLAPSE / 5, rel=0.02)
    assert median.loc[0.06:].isna().all()
    assert "Collapse" not in [text.get_text() for text in found.plot().get_legend().get_texts()]
    fit.plot()


def test_runs_that_do_not_converge_are_neither_collapses_nor_survivals():
    pga = procedures.ida(Spring(), suite(5), im="pga", workers=1)
    center = pga.capacities().upper_g.median()
    model = Spring(stuck_pga_g=(center / 1.15, center * 1.15))
    found = procedures.ida(model, suite(5), im="pga", workers=1)

    failed = found.runs[found.runs.status == "not-converged"]
    assert len(failed) == len(found.failed) > 0 and failed.drift.isna().all()
    assert found.failed.reason.str.contains("did not converge").all()
    wide, true = found.capacities(), pga.capacities()
    assert (wide.lower_g < true.upper_g).all() and (wide.upper_g > true.lower_g).all()
    assert (wide.upper_g / wide.lower_g).max() > 1.25
    fit = found.fragility()
    assert fit.failed_runs == len(failed)
    assert fit.median_range[0] < pga.fragility().median < fit.median_range[1]
    assert f"No result ({len(failed)})" in [t.get_text() for t in found.plot().get_legend().texts]


def test_a_reported_collapse_can_be_run_again_from_its_scale(result):
    runs = result.runs
    for run in runs[runs.record == "r3"].itertuples():
        assert run_job(Job(Spring(), suite(8)["r3"].scaled(run.scale))).status == run.status


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"im": "PGV"}, 'did you mean "pga"'),
        ({"tolerance": 5}, "0.05 for 5%"),
        ({"stripes_g": []}, "empty"),
        ({"stripes_g": [1, -1]}, "greater than zero"),
        ({"fill": -1}, "zero or more"),
        ({"collapse_drift": 10}, "0.1 for 10%"),
        ({"collapse_drift": "10%"}, "must be a number"),
        ({"dt": "1 m"}, "dt: "),
        ({"dt": 0}, "dt must be positive"),
        ({"period": "1 m"}, "period: "),
        ({"timeout": "1 m"}, "timeout: "),
        ({"client": "a cluster"}, "Client"),
        ({"suite": "p695"}, "read_suite"),
        ({"suite": []}, "no records"),
        ({"suite": records.Record("still", 0.01, [0, 0])}, "every sample is zero"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(records.InputError, match=message):
        procedures.ida(Spring(), **{"suite": suite(1), "start_g": 1} | options)


@pytest.mark.parametrize(
    ("limit", "message"),
    [(("drift",), "needs a threshold"), (("drift", 2), "0.02 for 2%"), (("drif", 1), '"drift"')],
)
def test_a_bad_limit_is_refused(result, limit, message):
    with pytest.raises(records.InputError, match=message):
        result.fragility(*limit)


def test_a_step_too_long_to_trust_warns_outside_the_workers():
    with pytest.warns(records.OutOfRangeWarning, match="too long to trust"):
        procedures.ida(portal(), suite(1), workers=1, stripes_g=[0.1], dt=0.1)

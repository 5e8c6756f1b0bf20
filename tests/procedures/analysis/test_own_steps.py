"""The steps of a user's model, of which the modes tell little."""

import numpy as np
import pytest
from own_models import ops

import osmodels
import procedures
import records


def build_stick(story):
    """Three stories in kN and m."""
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for tag, share in enumerate((1.0, 0.85, 0.55), start=1):
        ops.node(tag, 0.0, "-mass", 100.0)
        if story == "degrading":
            side = 0.06, 0.3, 0.6, 600 * share, 1.15, 0.3
            rules = *4 * [1.5], *6 * [1.0]
            ops.uniaxialMaterial("IMKPeakOriented", tag, 6e4 * share, *side, *side, *rules)
        else:
            ops.uniaxialMaterial("Steel01", 100 + tag, 600 * share, 1.8e4 * share, 0.02)
            ops.uniaxialMaterial("Viscous", 200 + tag, 500 * share, 0.5)
            ops.uniaxialMaterial("Parallel", tag, 100 + tag, 200 + tag)
        ops.element("zeroLength", tag, tag - 1, tag, "-mat", tag, "-dir", 1, "-doRayleigh", 1)


def stick(story):
    return osmodels.CustomModel(
        function=build_stick, arguments={"story": story}, units="kN, m", floors=[1, 2, 3],
        story_heights=3 * ["3.5 m"], damping=0.03,
    )  # fmt: skip


@pytest.mark.parametrize("name", ["p695:2a", "p695:16a"])
def test_a_degrading_model_keeps_its_step_and_its_peaks(name):
    """Longer steps, chosen from the modes, move these drifts by 12% and 18%."""
    model, record = stick("degrading"), records.read(name).scaled_to(pga_g=0.5)
    run, plain = (procedures.time_history(model, record, shortcuts=on) for on in (True, False))
    assert np.diff(run.time).max() == pytest.approx(plain.dt)
    assert run.peak_story_drift == pytest.approx(plain.peak_story_drift, rel=0.005)
    assert run.residual_story_drift == pytest.approx(plain.residual_story_drift, abs=1e-4)


def test_a_stalled_iteration_is_no_solution_where_the_nodes_cannot_be_checked():
    """Krylov's method stalls on these dampers. One such step adds 69% to a peak acceleration."""
    model, whole = stick("damped"), records.read("p695:19b")
    start = records.Record("start", whole.dt, whole.acceleration[: int(8 / whole.dt)])
    record = start.scaled_to(pga_g=0.4)
    run, plain = (procedures.time_history(model, record, shortcuts=on) for on in (True, False))
    assert run.recovered_steps and run.energy.unavailable
    for peak in ("peak_story_drift", "peak_floor_acceleration_g"):
        assert getattr(run, peak) == pytest.approx(getattr(plain, peak), rel=0.01)

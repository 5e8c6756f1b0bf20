"""A time history that finds a spent hinge must end as if it had looked after every step."""

import importlib
from pathlib import Path

import numpy as np
import pytest

import osmodels
import procedures
import records
from procedures.analysis import spent

pytestmark = pytest.mark.filterwarnings("ignore::records.OutOfRangeWarning")
dynamic = importlib.import_module("procedures.analysis.time_history")

TIME = np.arange(0, 8, 0.005)
SINE = records.Record("sine", 0.005, 25 * np.minimum(TIME, 1) * np.sin(2 * np.pi * TIME / 0.7))


def shaken(monkeypatch, frame, record, *, thorough_from=99, **settings):
    """The run, and for each attempt the time from which it looked after every step.

    The attempts from number `thorough_from` on are made to look after every step from time zero.
    """
    starts = []

    def watch(driver, recording, closely_from):
        starts.append(closely_from)
        start = 0.0 if len(starts) >= thorough_from else closely_from
        return spent.watch_spent_hinges(driver, recording, start)

    monkeypatch.setattr(dynamic, "watch_spent_hinges", watch)
    return procedures.time_history(frame, record, free_vibration=0, **settings), starts


def portal():
    return osmodels.load(Path(__file__).parent / "models/spent-hinge.toml").replace(p_delta=False)


def test_a_repeat_looks_closely_only_from_the_last_look_that_found_nothing(monkeypatch):
    settings = {"collapse_drift": 0.5, "shortcuts": False}
    run, starts = shaken(monkeypatch, portal(), SINE, **settings)
    close, _ = shaken(monkeypatch, portal(), SINE, thorough_from=2, **settings)
    assert len(starts) == 2 and 4 < starts[1] < 6.04  # when the hinges are spent
    assert run.status == close.status == "completed"
    assert run.story_shear == pytest.approx(close.story_shear, abs=1e-6 * run.peak_story_shear[0])


def test_a_repeat_that_comes_too_late_is_repeated(monkeypatch):
    monkeypatch.setattr(spent.SpentHingeError, "last_look", 7.0, raising=False)
    monkeypatch.setattr(spent.SpentHingeError, "__init__", lambda *_: None)
    run, starts = shaken(monkeypatch, portal(), SINE, collapse_drift=0.5)
    assert starts == [np.inf, 7.0, 0.0] and run.status == "completed"
    assert np.abs(run.story_shear[run.time > 6.1]).max() < 0.02 * run.peak_story_shear[0]


@pytest.mark.parametrize(("collapse_drift", "attempts"), [(0.1, 1), (0.15, 2)])
def test_only_a_hinge_that_is_spent_before_the_collapse_causes_a_repeat(
    monkeypatch, collapse_drift, attempts
):
    frame = osmodels.load(Path(__file__).parents[3] / "examples/steel-2-story.toml")
    record = records.read("p695:1a").scaled_to(
        sa_g=5.488, period=procedures.modal(frame).periods[0]
    )
    finds, last_row = [], spent.SpentHingeError.last_sound_row
    monkeypatch.setattr(
        spent.SpentHingeError, "last_sound_row", lambda *own: finds.append(1) or last_row(*own)
    )
    settings = {"collapse_drift": collapse_drift}
    run, starts = shaken(monkeypatch, frame, record, **settings)
    assert len(finds) == 1 and len(starts) == attempts
    close, _ = shaken(monkeypatch, frame, record, thorough_from=attempts, **settings)
    assert (run.status, run.reason) == ("collapsed", close.reason)
    assert run.peak_story_drift == pytest.approx(close.peak_story_drift, rel=1e-3)

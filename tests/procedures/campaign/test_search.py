import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from procedures.campaign.curves import Curve
from procedures.campaign.search import COLLAPSED, FAILED, hunt_and_fill
from procedures.execution.runs import RunSummary


def search(respond, start=1.0, tolerance=0.05, fill=3, max_g=20.0, known=None):
    """What each intensity did, and the bracket that a curve reads from them."""
    seen = {known: respond(known)} if known else {}
    done = next(iter(seen.items()), None)
    plan = hunt_and_fill(start, tolerance=tolerance, fill=fill, max_g=max_g, known=done)
    intensities = next(plan)
    with pytest.raises(StopIteration):
        for _ in range(200):
            assert not seen.keys() & intensities, "a run was repeated"
            seen |= {intensity: respond(intensity) for intensity in intensities}
            intensities = plan.send([seen[intensity] for intensity in intensities])

    runs = {
        intensity: RunSummary(
            status={COLLAPSED: "collapsed", FAILED: "not-converged"}.get(outcome, "completed"),
            record="",
            scale=1,
            peak_story_drift=np.zeros(1),
        )
        for intensity, outcome in sorted(seen.items())
    }
    return seen, Curve("", 1.0, runs).capacity()


def collapsing_at(capacity, failing=(0, 0)):
    def respond(intensity):
        if failing[0] < intensity < failing[1]:
            return FAILED
        return COLLAPSED if intensity >= capacity else 0.8 * (intensity / capacity) ** 1.5

    return respond


intensity = st.floats(0.02, 15)


@given(intensity, intensity, st.sampled_from([0.01, 0.05, 0.2]))
def test_any_collapse_is_bracketed_from_any_start(capacity, start, tolerance):
    _, (low, high) = search(collapsing_at(capacity), start, tolerance)
    assert low < capacity <= high <= low * (1 + tolerance)


@given(intensity, st.floats(0.7, 1.15))
def test_a_fair_guess_needs_at_most_five_runs_and_the_fill_lies_below(capacity, error):
    hunt, (low, _) = search(collapsing_at(capacity), capacity * error, fill=0)
    filled, _ = search(collapsing_at(capacity), capacity * error, fill=3)
    added = filled.keys() - hunt.keys()
    assert len(hunt) <= 5 and len(added) == 3
    assert max(added) < low and min(added) < low / 4


def test_a_lower_collapse_found_by_the_fill_is_the_one_that_counts():
    _, (low, high) = search(lambda g: COLLAPSED if g > 3 or 1.3 < g < 1.9 else 0.5, start=2.8)
    assert low <= 1.3 < high <= 1.05 * low


def test_the_hunt_ends_at_its_ceiling_when_nothing_collapses():
    seen, bracket = search(collapsing_at(100), max_g=7.0)
    assert bracket == (7.0, math.inf) and max(seen) == 7.0


@given(intensity, intensity, st.floats(0.3, 3), st.floats(1.01, 3))
def test_failed_runs_never_give_a_false_bracket(capacity, start, where, width):
    failing = (capacity * where, capacity * where * width)
    seen, (low, high) = search(collapsing_at(capacity, failing), start)
    assert low < capacity <= high
    assert seen.get(low, 0) < 1 and seen.get(high, COLLAPSED) == COLLAPSED


@pytest.mark.parametrize("failing", [(0.9, 1.1), (1.1, 1.6), (2.2, 5)])
def test_the_search_steps_around_failures_away_from_the_collapse(failing):
    _, (low, high) = search(collapsing_at(2, failing))
    assert low < 2 <= high <= 1.05 * low


def test_failures_around_the_collapse_leave_a_wide_bracket_that_hugs_them():
    _, (low, high) = search(collapsing_at(2, (1.8, 2.3)))
    assert 1.8 / 1.05 < low <= 1.8 and 2.3 <= high < 2.3 * 1.05


def test_a_record_whose_runs_all_fail_or_all_collapse_ends():
    seen, bracket = search(lambda _: FAILED)
    assert len(seen) <= 8 and bracket == (0, math.inf)
    _, (low, high) = search(lambda _: COLLAPSED)
    assert low == 0 and high < 0.002


def test_a_known_run_takes_the_place_of_two_fill_runs():
    (alone, bracket), (helped, same) = (search(collapsing_at(2), known=g) for g in (None, 0.7))
    assert len(helped) == len(alone) - 1 and same == bracket


@pytest.mark.parametrize("known", [0.31, 1.97, 2.01, 9.0])
def test_a_known_run_never_leaves_the_lowest_collapse_unbracketed(known):
    def respond(intensity):
        return COLLAPSED if 0.3 < intensity < 0.32 else collapsing_at(2)(intensity)

    _, (low, high) = search(respond, fill=0, known=known)
    assert low <= (0.3 if known < 1 else 2) <= high <= 1.05 * low

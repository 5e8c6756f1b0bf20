"""The `check` fixture, and the tables in docs/verification that `--record` writes."""

import csv
import math
from functools import cache
from pathlib import Path

import pytest

import procedures

TABLES = Path(__file__).parents[2] / "docs" / "verification"
COLUMNS = ("source", "quantity", "expected", "computed", "error", "allowed", "cause_of_miss")
_PINNED_TO = 0.02  # releases of OpenSees differ by less
_rows = {}


@cache
def _recorded(table):
    with table.open(encoding="utf-8", newline="") as file:
        return {row["quantity"]: row for row in csv.DictReader(file)}


@pytest.fixture
def check(request):
    """Compare a computed number with an outside one, within `rel` or `abs`, and note the row.

    The source is the first line of the module's docstring. `miss` is the cause of a known gap.
    The check must then be outside its tolerance, so a gap that closes has to be struck off, and
    it must still compute the recorded value, so a gap cannot grow unseen. `noise` is how far the
    value may move from that record, if it is known to depend on the time step.
    """
    table = TABLES / f"{request.path.stem.removeprefix('test_').replace('_', '-')}.csv"

    def compare(quantity, expected, computed, *, rel=None, abs=None, miss="", noise=0.0):
        expected, computed = float(expected), float(computed)
        assert math.isfinite(computed), f"{quantity}: {computed}"
        within = computed == pytest.approx(expected, rel=rel or 0, abs=abs or 0)
        error = f"{computed / expected - 1:+z.2%}" if rel else f"{computed - expected:+z.2g}"
        allowed = " or ".join(filter(None, [rel and f"{rel * 100:g}%", abs and f"{abs:g}"]))
        assert within != bool(miss), f"{quantity}: {computed} against {expected}, {allowed} allowed"
        if request.config.getoption("--record"):
            source = request.module.__doc__.splitlines()[0].rstrip(".")
            cells = source, quantity, f"{expected:.4g}", f"{computed:.4g}", error, allowed, miss
            assert quantity not in _rows.setdefault(table, {}), f"two checks are named {quantity}"
            _rows[table][quantity] = cells
        elif miss:
            pinned = float(_recorded(table)[quantity]["computed"])
            slack = max(0.1 * (abs or 0), noise)
            assert computed == pytest.approx(pinned, rel=_PINNED_TO, abs=slack), (
                f"{quantity} has moved; if that is right, run this file with --record"
            )

    return compare


@pytest.fixture
def slow(request):
    """Checks that take minutes run only when they are asked for."""
    if not (request.config.getoption("--slow") or request.config.getoption("--record")):
        pytest.skip("it runs only with --slow or --record")


@pytest.fixture
def whole_study(request, slow):
    """A study's comparisons."""

    def run(name, suite=None):
        study = procedures.study(name, suite, out=request.config.cache.mkdir(name))
        assert not study.failures
        return study.comparisons

    return run


def pytest_sessionfinish(session, exitstatus):
    if not session.config.getoption("--record", False) or not _rows:
        return
    stats = session.config.pluginmanager.get_plugin("terminalreporter").stats
    in_part = any("::" in argument for argument in session.config.args) or stats.get("deselected")
    if exitstatus != 0 or stats.get("skipped") or in_part or hasattr(session.config, "workerinput"):
        print("\nNothing was recorded: every check of the files must run and pass, without -n.")
        return
    TABLES.mkdir(exist_ok=True)
    for table, rows in _rows.items():
        with table.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([COLUMNS, *rows.values()])

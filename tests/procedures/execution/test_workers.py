import math
import os
import pickle
import signal
import sys
from dataclasses import replace

import numpy as np
import psutil
import pytest
from campaign_rig import (
    Spring,
    diary_of,
    gone,
    jobs,
    shaking,
    start_script,
    stored,
    suite,
    texts,
    wait_for,
)
from frames import northridge, portal, rc_frame

import procedures
from osmodels.errors import ModelError
from procedures.execution.batch import run_jobs
from procedures.execution.pool import Worker, WorkerError, worker_count
from procedures.execution.runner import Runner, Task, single
from procedures.execution.runs import Job, RunSummary, Settings, run_job
from records import InputError

posix = pytest.mark.skipif(os.name != "posix", reason="uses signals")


def test_a_summary_holds_the_numbers_of_the_full_run():
    frame, record = rc_frame(), northridge(seconds=9).scaled(1.5)
    (summary,) = run_jobs([Job(frame, record)])
    run = procedures.time_history(frame, record)
    damage = procedures.park_ang(run)
    assert (summary.status, summary.record, summary.scale) == ("completed", "northridge", 1.5)
    assert summary.park_ang > 0.1
    expected = {
        "peak_roof_displacement": run.peak_roof_displacement,
        "peak_story_drift": run.peak_story_drift,
        "residual_story_drift": run.residual_story_drift,
        "peak_floor_acceleration_g": run.peak_floor_acceleration_g,
        "peak_base_shear": np.abs(run.story_shear[:, 0]).max(),
        "park_ang": damage.overall,
        "park_ang_stories": damage.stories,
        "park_ang_components": damage.components,
        "ls_ratio": run.components()["ls_ratio"].max(),
    }
    for name, value in expected.items():
        assert getattr(summary, name) == pytest.approx(value, rel=1e-9), name
    assert summary.floor_forces.sum() == pytest.approx(1)
    assert texts([RunSummary.from_json(summary.to_json())]) == texts([summary])


def test_results_are_the_same_to_the_bit_however_the_work_is_shared():
    short = Settings(free_vibration=0)
    work = [Job(rc_frame(), northridge(*size), short) for size in ((3, 8), (1, 9))]
    work += jobs(Spring(), 1)

    def run(**options):
        return texts(Runner(**options).run([Task(single(j), j.record.npts) for j in work], "run"))

    cold_and_in_order = run(workers=1, runs_per_worker=1, longest_first=False)
    assert run(workers=1) == run(workers=2) == cold_and_in_order


def test_one_warm_worker_takes_the_longest_records_first_and_equal_jobs_once(tmp_path):
    work = jobs(Spring(diary=str(tmp_path / "diary")), 3)
    results = run_jobs([*work, work[0]], workers=1, out=tmp_path)
    assert [result.record for result in results] == ["r0", "r1", "r2", "r0"]
    assert stored(tmp_path, "record") == [("r2",), ("r1",), ("r0",)]
    (pid,) = set(diary_of(tmp_path / "diary"))
    assert len(diary_of(tmp_path / "diary")) == 3 and gone(pid)


@posix
def test_a_worker_that_dies_or_hangs_costs_only_its_own_run(tmp_path, capfd):
    reasons = {
        "exit": "exited with code 3",
        "raise": "ZeroDivisionError",
        "segfault": "killed by SIGSEGV",
        "hang": "no step for 2 s",
        "freeze": "no step for 2 s",
    }
    faults = ["noise", *reasons, "once"]
    work = [Job(Spring(fault=f, diary=str(tmp_path / f)), shaking(0)) for f in faults]
    with pytest.warns(UserWarning, match="a warning"):
        noisy, *crashed, retried = run_jobs(work, workers=3, timeout=2, out=tmp_path)

    noisy, retried = (replace(run, warnings=()) for run in (noisy, retried))
    assert texts([noisy, retried]) == texts([run_job(Job(Spring(), shaking(0)))] * 2)
    for result, (fault, reason) in zip(crashed, reasons.items(), strict=True):
        assert result.status == "crashed" and reason in result.reason
        assert "last words" in result.log
        assert math.isnan(result.peak_roof_displacement) and not result.peak_story_drift.size
        pids = diary_of(tmp_path / fault)
        assert len(set(pids)) == 2 and all(map(gone, pids))
    assert stored(tmp_path).count(("crashed",)) == len(reasons)
    assert capfd.readouterr() == ("", "")

    # The next start gives a crashed run another chance, and repeats no other.
    with pytest.warns(UserWarning, match="a warning"):  # which the store has kept
        run_jobs(work[:2], out=tmp_path)
    assert [len(diary_of(tmp_path / fault)) for fault in faults[:2]] == [1, 4]


def test_a_long_run_that_keeps_stepping_has_not_hung():
    # Some 35 calls take longer than the timeout and its grace.
    (result,) = run_jobs([Job(Spring(fault="slow"), shaking(0, 3))], timeout=1.5)
    assert result.status == "completed"


@posix
def test_a_full_temporary_folder_stops_the_campaign_and_is_no_result(tmp_path):
    with pytest.raises(WorkerError, match="full"):
        run_jobs(jobs(Spring(fault="full disk"), 1), out=tmp_path)
    assert stored(tmp_path) == []


@pytest.fixture(scope="module")
def unbroken():
    return procedures.ida(Spring(), suite(3), workers=1, start_g=1)


@posix
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_an_interrupted_ida_goes_on_to_the_same_results(tmp_path, unbroken, stop):
    diary = tmp_path / "diary"
    model = Spring(diary=str(diary), pause=0.05)
    process = start_script(
        tmp_path,
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "import procedures\nfrom campaign_rig import *\n"
        f"model = Spring(diary={str(diary)!r}, pause=0.05)\n"
        "procedures.ida(model, suite(3), out='store', workers=2, start_g=1)",
    )
    try:
        wait_for(lambda: len(diary_of(diary)) >= 8)
        process.send_signal(getattr(signal, stop))
        process.communicate(timeout=60)
    finally:
        process.kill()
    wait_for(lambda: all(map(gone, diary_of(diary))), 10)
    kept, started = len(stored(tmp_path / "store")), len(diary_of(diary))
    assert kept >= started - 2  # those under way

    resumed = procedures.ida(model, suite(3), out=tmp_path / "store", workers=1, start_g=1)
    assert resumed.runs_reused == kept < len(resumed.runs)
    assert len(diary_of(diary)) - started == len(resumed.runs) - kept
    assert resumed.runs.equals(unbroken.runs)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it lasts until its timeout")
def test_a_worker_stuck_in_the_engine_dies_with_its_parent(tmp_path):
    diary = tmp_path / "diary"
    process = start_script(
        tmp_path,
        "from campaign_rig import *\nfrom procedures.execution.batch import run_jobs\n"
        f"run_jobs(jobs(Spring(fault='hang', diary={str(diary)!r}), 1))",
    )
    try:
        wait_for(lambda: diary_of(diary))
    finally:
        process.kill()
        process.communicate()
    wait_for(lambda: gone(diary_of(diary)[0]), 10)


def test_a_script_needs_no_main_guard_and_may_sit_beside_a_records_folder(tmp_path):
    (tmp_path / "records").mkdir()
    (tmp_path / "records" / "quake.txt").write_text("0 1 0")
    process = start_script(
        tmp_path,
        "from campaign_rig import *\nfrom procedures.execution.batch import run_jobs\n"
        "import own_models\n"
        "def mine():\n    own_models.build_cantilever()\n"
        "model = own_models.own_cantilever(function=mine)\n"
        "print('started')\n"
        "print(*(run.status for run in run_jobs(jobs(model, 2), workers=1)))",
    )
    assert process.communicate(timeout=120) == ("started\ncompleted completed\n", "")


def test_memory_stays_flat_over_2000_runs():
    payload = pickle.dumps(Job(Spring(), shaking(0, 0.2), Settings(free_vibration=0)))
    # In one process, so that the usual fresh ones hide no leak.
    worker, parent, sizes = Worker(runs_per_worker=2000), psutil.Process(), []
    try:
        for count in range(2000):
            assert worker.run(payload, 60)[0].status == "completed"
            if count % 200 == 10:
                child = psutil.Process(worker._process.pid)
                sizes.append((child.memory_info().rss, parent.memory_info().rss))
    finally:
        worker.close()
    assert (np.max(sizes, axis=0) - sizes[0] < 15e6).all()


def test_a_model_that_cannot_stand_is_refused_before_any_work(tmp_path):
    heavy = portal(stories=[{"height": 4, "mass": 4e7, "columns": "C", "beams": "B"}], p_delta=True)
    work = jobs(Spring(diary=str(tmp_path / "diary")), 1) + jobs(heavy, 1)
    with pytest.raises(ModelError, match="fails under gravity"):
        run_jobs(work, out=tmp_path / "store")
    assert list(tmp_path.iterdir()) == []


def test_the_number_of_workers(monkeypatch):
    monkeypatch.setenv("OSMODELS_WORKERS", "7")
    assert (worker_count(None), worker_count(3)) == (7, 3)
    monkeypatch.setenv("OSMODELS_WORKERS", "many")
    with pytest.raises(InputError, match="OSMODELS_WORKERS"):
        worker_count(None)
    with pytest.raises(InputError, match="from 1 up"):
        run_jobs([], workers=0)
    monkeypatch.delenv("OSMODELS_WORKERS")
    assert 1 <= worker_count(None) <= os.cpu_count()
    assert run_jobs([]) == []


def test_workers_that_start_ahead_serve_every_run_of_the_block_and_end_with_it(tmp_path):
    work, runner = jobs(Spring(diary=str(tmp_path / "diary")), 2), Runner(workers=3)
    before = set(psutil.Process().children())
    with runner.started(1):
        (worker,) = set(psutil.Process().children()) - before
        results = [runner.run([Task(single(job), 1)], "run")[0] for job in work]
    assert diary_of(tmp_path / "diary") == [worker.pid] * 2 and gone(worker.pid)
    assert texts(runner.run([Task(single(job), 1) for job in work], "run")) == texts(results)


def test_a_worker_that_cannot_start_ahead_is_reported_when_it_is_needed(monkeypatch):
    monkeypatch.setattr("procedures.execution.pool._START", "raise SystemExit('no BLAS here')")
    runner = Runner(workers=1)
    with runner.started(1):
        assert runner.run([], "run") == []
        with pytest.raises(WorkerError, match="does not start: no BLAS here"):
            runner.run([Task(single(job), 1) for job in jobs(Spring(), 1)], "run")

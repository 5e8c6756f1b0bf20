"""The four-story steel archetype, beside a script with parallelograms and springs.

    python benchmarks/archetype.py history [RECORD ...]
    python benchmarks/archetype.py ida [RECORD ...]

The script gets a sparse solver and our convergence test. It takes the record's own step, stops at
collapse, and has no free vibration. Where that step is longer than ours, its own error would hide
any difference of the models. The drifts are then compared with a further, untimed run at our step.

A history's times are CPU times. An IDA's are elapsed times, so it needs two idle cores. Each takes
all 44 far-field records by default, for which the script's IDA needs over half an hour.
"""

import argparse
import os
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from parallelograms import Parallelograms
from timing import best_of, cpu_seconds

import osmodels
import procedures
import records

MODEL = Path(__file__).parent.parent / "examples" / "steel-4-story.toml"
STEP_G, MOST_RUNS, WORKERS = 0.1, 100, 2


def script(model, record, solver):
    return Parallelograms(model).stand(model.damping).shake(record, solver)


def finer(record, parts):
    samples = np.arange(record.npts)
    between = np.arange((record.npts - 1) * parts + 1) / parts
    return records.Record(
        record.name, record.dt / parts, np.interp(between, samples, record.acceleration)
    )


def history(model, suite, solver):
    period = procedures.modal(model).periods[0]
    procedures.time_history(model, records.Record("imports", 0.01, [0, 1, 0]), free_vibration=0)
    print("| Record | Script, CPU s | osmodels | Ratio | Steps | Peak drift ", end="")
    print("| Worst story | With the script at our step |")
    total = np.zeros(2)
    for record in suite.scaled_to(sa_g=model.site.spectrum().sa_g(period), period=period):
        seconds, answers = best_of(
            {
                "script": lambda r=record: script(model, r, solver),
                "ours": lambda r=record: procedures.time_history(model, r, free_vibration=0),
            },
            rounds=1,
        )
        total += seconds["script"], seconds["ours"]
        (status, drifts), run = answers.values()
        gap = np.abs(run.peak_story_drift / drifts - 1).max()
        if (parts := round(record.dt / run.dt)) > 1:
            drifts = script(model, finer(record, parts), solver)[1]
        print(
            f"| {record.name} | {seconds['script']:.1f} | {seconds['ours']:.2f} "
            f"| {seconds['script'] / seconds['ours']:.1f} "
            f"| {round(record.duration / record.dt):,} and {len(run.time) - 1:,} "
            f"| {run.peak_story_drift.max():.2%} "
            f"| {gap:.1%} | {np.abs(run.peak_story_drift / drifts - 1).max():.1%} "
            f"| {status}, {run.status}",
            flush=True,
        )
    print(f"| All | {total[0]:.1f} | {total[1]:.2f} | {total[0] / total[1]:.1f} |")


def stepped_to_collapse(model, record, period, solver):
    """The last survival and the first collapse in g, and the number of runs."""
    survived = 0.0
    for runs in range(1, MOST_RUNS + 1):
        start = time.process_time()
        status, drifts = script(model, record.scaled_to(sa_g=runs * STEP_G, period=period), solver)
        print(
            f"  {record.name} at {runs * STEP_G:.1f} g: {status}, {drifts.max():.2%}, "
            f"{time.process_time() - start:.1f} s",
            flush=True,
        )
        if status == "collapsed":
            return survived, runs * STEP_G, runs
        survived = runs * STEP_G if status == "completed" else survived
    return survived, np.inf, MOST_RUNS


def timed_ida(model, suite):
    warnings.simplefilter("ignore", records.OutOfRangeWarning)
    before, start = sum(cpu_seconds()), time.perf_counter()
    ours = procedures.ida(model, suite, workers=WORKERS, fill=0)
    seconds = time.perf_counter() - start, sum(cpu_seconds()) - before
    return seconds, ours.capacities(), len(ours.runs), len(ours.failed)


def in_new_process(work, *arguments):
    """So that every lazy import, and the start of the workers, is timed each time."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def ida(model, suite, solver):
    """Our IDA runs three times between the script's records, so both see the machine's drift."""
    period = procedures.modal(model).periods[0]
    in_new_process(timed_ida, model, suite[:1])  # compiling happens once, after installing
    found, theirs, times = [], 0.0, []
    for number, record in enumerate(suite):
        if number in {len(suite) * sixths // 6 for sixths in (1, 3, 5)}:
            seconds, brackets, count, failed = in_new_process(timed_ida, model, suite)
            times.append(seconds)
            print(f"osmodels: {seconds[0]:.1f} s", flush=True)
        start = time.perf_counter()
        found.append(stepped_to_collapse(model, record, period, solver))
        theirs += time.perf_counter() - start
    (lower, upper, runs), (elapsed, cpu) = np.transpose(found), np.mean(times, axis=0)
    print(brackets.assign(script_lower_g=lower, script_upper_g=upper).to_string())
    print(f"script: {theirs:.0f} s, {runs.sum():.0f} runs, median {middle(lower, upper):.3f} g")
    print(
        f"osmodels: {elapsed:.1f} s, {cpu:.1f} CPU s, {count} runs, {failed} failed, "
        f"median {middle(brackets.lower_g, brackets.upper_g):.3f} g"
    )
    print(f"{theirs / elapsed:.1f} times as fast")


def middle(lower, upper):
    """The geometric mean of the brackets' middles."""
    return np.exp(np.log(lower * upper).mean() / 2)


def main():
    benchmarks = {"history": history, "ida": ida}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("records", nargs="*", help="such as p695:1a")
    parser.add_argument("--solver", default="SparseSYM", help="the script's")
    options = parser.parse_args()
    warnings.simplefilter("ignore", records.OutOfRangeWarning)
    chosen = list(map(records.read, options.records)) or records.p695()
    benchmarks[options.benchmark](osmodels.load(MODEL), records.Suite(chosen), options.solver)


if __name__ == "__main__":
    main()

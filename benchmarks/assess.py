"""`osmodels assess` on an earlier release's RC example, beside that release.

    python benchmarks/assess.py CHECKOUT [--first N]

CHECKOUT is a folder with that release's source. Each time is the CPU time of the whole command,
with its worker and its report. The two run at once, so that both see the machine's drift.
It needs Linux or macOS.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

_RUN = "import sys; from procedures.cli.main import main; sys.exit(main(sys.argv[1:]))"


def run(source, *arguments):
    """The CPU seconds, and what the command printed."""
    command = [sys.executable, "-c", _RUN, "assess", *map(str, arguments), "--json"]
    environment = os.environ | {"PYTHONPATH": str(source)}
    with tempfile.TemporaryDirectory() as folder:
        out, errors = Path(folder, "out"), Path(folder, "errors")
        with out.open("w") as stdout, errors.open("w") as stderr:
            child = subprocess.Popen(
                command, cwd=folder, env=environment, stdout=stdout, stderr=stderr
            )
        _, child.returncode, used = os.wait4(child.pid, 0)
        if child.returncode:
            raise SystemExit(errors.read_text())
        return used.ru_utime + used.ru_stime, json.loads(out.read_text())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--first", type=int, default=44, help="so many of the 44 records")
    parser.add_argument("--quick", action="store_true", help="leave out the run with no shortcuts")
    options = parser.parse_args()
    earlier, ours = options.checkout.resolve(), Path(__file__).resolve().parents[1]
    given = earlier / "examples" / "rc-3-story.toml", "--first", options.first, "--workers", 1
    cases = {"earlier": [earlier], "ours": [ours], "no shortcuts": [ours, "--no-shortcuts"]}
    if options.quick:
        del cases["no shortcuts"]
    seconds = {}
    done = ThreadPoolExecutor(2).map(lambda case: run(case[0], *given, *case[1:]), cases.values())
    for name, (spent, result) in zip(cases, done, strict=True):
        seconds[name] = spent
        print(
            f"{name:13}{seconds[name]:6.1f} CPU s, {seconds['earlier'] / seconds[name]:.2f} times "
            f"as fast; median {result['median_collapse_sa_g']:.3f} g, "
            f"{result['failed_runs']} runs failed; each record: {result['collapse_sa_g']}",
            flush=True,
        )


if __name__ == "__main__":
    main()

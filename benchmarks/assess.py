"""`osmodels assess` on an earlier release's RC example, beside that release.

    python benchmarks/assess.py CHECKOUT [--first N]

CHECKOUT is a folder with that release's source. Each time is the CPU time of the whole command,
with its worker and its report. It needs Linux or macOS.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import cpu_seconds

_RUN = "import sys; from procedures.cli.main import main; sys.exit(main(sys.argv[1:]))"


def run(source, *arguments):
    """The CPU seconds, and what the command printed."""
    command = [sys.executable, "-c", _RUN, "assess", *map(str, arguments), "--json"]
    environment = os.environ | {"PYTHONPATH": str(source)}
    with tempfile.TemporaryDirectory() as folder:
        before = cpu_seconds()[1]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return cpu_seconds()[1] - before, json.loads(done.stdout)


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
    for name, (source, *flags) in cases.items():
        seconds[name], result = run(source, *given, *flags)
        print(
            f"{name:13}{seconds[name]:6.1f} CPU s, {seconds['earlier'] / seconds[name]:.2f} times "
            f"as fast; median {result['median_collapse_sa_g']:.3f} g, "
            f"{result['failed_runs']} runs failed; each record: {result['collapse_sa_g']}",
            flush=True,
        )


if __name__ == "__main__":
    main()

"""What a command returns, and how it reaches the terminal and the disk."""

import json
import math
import os
import sys
from argparse import Namespace
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from procedures.report.document import Report, as_text
from records.errors import InputError


@dataclass(frozen=True)
class Output:
    """`data` is the JSON object, in SI units. `report` may be plain text, to print as it is."""

    data: Mapping[str, Any]
    report: Report | str
    failed: bool = False  # exit with 1: the analysis gave no result
    report_file: Path | None = None  # where the report goes when there is no --out


def require_writable(path: Path, *, folder: bool) -> None:
    """Refuse a bad destination before the work, not after it."""
    existing = next(place for place in (path, *path.absolute().parents) if place.exists())
    if existing.is_dir() != (folder or existing != path):
        kind = "folder" if existing.is_dir() else "file"
        raise InputError(f"cannot write to {path}: {existing} is a {kind}; choose another --out")
    if not os.access(existing, os.W_OK):
        raise InputError(f"cannot write to {path}: no permission; choose another --out")


def require_replaceable(out: Path, source: str | Path, kind: str, force: bool) -> None:
    """A file is replaced only with --force, and never by what is made from it."""
    if not out.exists():
        return
    if Path(source).exists() and out.samefile(source):
        raise InputError(f"{out} is the {kind} itself; choose another --out")
    if not force:
        raise InputError(f"{out} exists; choose another --out, or add --force to replace it")


def deliver(output: Output, arguments: Namespace) -> None:
    """Print first, so that a full disk cannot lose the answers."""
    try:
        if getattr(arguments, "json", False):
            print(json.dumps(_plain(output.data), allow_nan=False))
        else:
            print(output.report if isinstance(output.report, str) else as_text(output.report))
        sys.stdout.flush()
    except BrokenPipeError:  # a reader that stops early, as `head` does, must not lose the report
        _write(output, arguments)
        raise
    if path := _write(output, arguments):
        print(f"\nReport: {path}", file=sys.stderr if arguments.json else sys.stdout)


def _write(output: Output, arguments: Namespace) -> Path | None:
    folder = arguments.out if getattr(arguments, "out_is_folder", False) else None
    if not (isinstance(output.report, Report) and (destination := folder or output.report_file)):
        return None
    from procedures.report.html import write_folder, write_html

    with redirect_stdout(sys.stderr):  # drawing builds a user's own model, which may print
        return (write_folder if folder else write_html)(output.report, destination)


def _plain(value: Any) -> Any:
    """JSON has no arrays of numpy's, NaN or infinity."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value

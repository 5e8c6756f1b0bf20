"""The one place that imports OpenSeesPy. Every command goes through `ops`."""

import atexit
import ctypes
import importlib.util
import os
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from osmodels.errors import EngineError

if TYPE_CHECKING:
    from osmodels.engine.domain_units import DomainUnits

Command = tuple[str, tuple[Any, ...]]

LOG_TAIL = 4000  # bytes of the engine's messages that a result keeps

_recordings: list[list[Command]] = []
_units: "DomainUnits | None" = None


class _Commands:
    """OpenSeesPy's functions, loaded on first use."""

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_"):
            raise AttributeError(name)

        def send(*arguments: Any) -> Any:
            for commands in _recordings:
                commands.append((name, arguments))
            if name == "wipe":
                use_units(None)
            if _units is not None:
                return _units.send(load(), name, arguments)
            return getattr(load(), name)(*arguments)

        setattr(self, name, send)
        return send


ops = _Commands()


@contextmanager
def recording() -> Iterator[list[Command]]:
    """Collect the commands sent inside the block."""
    _recordings.append([])
    try:
        yield _recordings[-1]
    finally:
        _recordings.pop()


def use_units(units: "DomainUnits | None") -> None:
    """Say what units the domain was built in. Until the next wipe, `ops` takes and gives SI."""
    global _units
    _units = units


def recorded_units(recorder: Sequence[Any]) -> list[float] | float:
    """What turns the columns of a recorder's file into SI."""
    return 1.0 if _units is None else _units.recorded(load(), recorder)


@cache
def load() -> Any:
    """Import OpenSeesPy, with its messages sent to `log_path()`."""
    try:
        _load_bundled_blas()
        from openseespy import opensees
    except Exception as error:
        cause: BaseException = error
        while cause.__context__ is not None:  # the wrapper hides the real reason
            cause = cause.__context__
        raise EngineError(
            f"OpenSeesPy does not load: {cause}. Run `osmodels doctor` for the fix."
        ) from error
    opensees.logFile(str(log_path()), "-append", "-noEcho")
    atexit.register(_leave_quietly)
    return opensees


@contextmanager
def echoing() -> Iterator[None]:
    """Let the engine's messages reach the terminal too."""
    log_to = load().logFile
    log_to(str(log_path()), "-append")
    try:
        yield
    finally:
        log_to(str(log_path()), "-append", "-noEcho")


def version() -> str:
    return str(ops.version())


@cache
def log_path() -> Path:
    """Where the engine's messages go: $OSMODELS_LOG, or a file that lasts as long as Python."""
    if chosen := os.environ.get("OSMODELS_LOG"):
        return Path(chosen)
    handle, name = tempfile.mkstemp(prefix="osmodels-", suffix=".log")
    os.close(handle)
    atexit.register(_remove_log, Path(name), os.getpid())
    return Path(name)


def log_position() -> int:
    load()
    return log_path().stat().st_size if log_path().exists() else 0


def log_since(position: int, limit: int = LOG_TAIL) -> str:
    """The last `limit` bytes that the engine has written since `log_position()`."""
    with suppress(OSError), log_path().open("rb") as log:
        log.seek(max(position, log_position() - limit))
        return log.read().decode(errors="replace")
    return ""


class _BlasFirst:
    """An import hook that finds nothing, but loads BLAS just before the engine needs it."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name == "openseespy":
            _load_bundled_blas()


def help_imports() -> None:
    """Make a user's own `import openseespy.opensees` work wherever `load` does."""
    if not any(isinstance(finder, _BlasFirst) for finder in sys.meta_path):
        sys.meta_path.insert(0, _BlasFirst())


def _load_bundled_blas() -> None:
    # The Linux wheel ships BLAS but does not tell its own LAPACK where to find it.
    spec = importlib.util.find_spec("openseespylinux") if sys.platform == "linux" else None
    if spec and spec.origin:
        with suppress(OSError):  # the import then reports what is missing
            ctypes.CDLL(str(Path(spec.origin).parent / "lib" / "libblas.so.3"))


def _remove_log(path: Path, owner: int) -> None:
    if os.getpid() == owner:
        with suppress(OSError):  # Windows keeps a file that is still open
            path.unlink()


def _leave_quietly() -> None:
    # The engine prints "Process 0 Terminating" after Python has finished. Python keeps its own
    # route to the terminal, so later exit handlers are still heard.
    with suppress(OSError, ValueError):
        if sys.stderr is sys.__stderr__ and sys.stderr is not None:
            sys.stderr.flush()
            sys.stderr = os.fdopen(os.dup(2), "w", buffering=1, errors="backslashreplace")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)

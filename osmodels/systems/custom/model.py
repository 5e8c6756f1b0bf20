"""A user's own OpenSees model, as a system like any other.

The function or script runs once, when the description is made. What it sent to OpenSees is the
model from then on: that is what is hashed, pickled for workers, and sent again for each analysis.
"""

import hashlib
import json
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, PrivateAttr

from osmodels import engine, units
from osmodels.component import NodeProbe
from osmodels.description import Length, NonEmpty, Ratio
from osmodels.engine import Command
from osmodels.engine.domain_units import DomainUnits
from osmodels.errors import ModelError, naming
from osmodels.files import model_folder
from osmodels.model import Model
from osmodels.structure import Gauge, Structure
from osmodels.systems.custom.adopting import Adopted, adopt
from osmodels.systems.custom.capture import MissingFile, Script, capture_function, capture_script
from osmodels.systems.custom.commands import replay
from osmodels.systems.custom.damping import choose_damping
from osmodels.systems.custom.hinges import Hinges, Tag, hinge_components
from osmodels.systems.custom.layout import Layout, lay_out
from osmodels.systems.custom.listener import Capture
from osmodels.systems.custom.roles import element_roles

_SOURCE_KEYS = {"script", "function", "arguments", "folder", "import_path"}

_already_adopted: ContextVar[Adopted | None] = ContextVar("already_adopted", default=None)


def _unit_sizes(text: str) -> tuple[float, float]:
    words = re.split(r"[\s,*/·-]+", text.strip())
    if len(words) < 2 or words[2:] not in ([], ["s"], ["sec"]):
        raise ValueError('name the script\'s units of force and length, as in "kip, in" or "kN, m"')
    force = "lbf" if words[0] in ("lb", "lbs") else words[0]
    return units.to_si(f"1 {force}", units.FORCE), units.to_si(f"1 {words[1]}", units.LENGTH)


def _known_units(text: str) -> str:
    _unit_sizes(text)
    return text


def _function_or_name(value: Any) -> Any:
    if not (value is None or isinstance(value, str) or callable(value)):
        raise ValueError("expected a function, or the name of one in the script")
    return value


def _existing_script(path: Path) -> Path:
    path = (model_folder.get() / path.expanduser()).absolute()
    if not path.is_file():
        raise ValueError(f"there is no file {path}; a model file's paths start at its own folder")
    return path


def _existing_folder(path: Path) -> Path:
    path = (model_folder.get() / path.expanduser()).absolute()
    if not path.is_dir():
        raise ValueError(f"there is no folder {path}; a model file's paths start at its own folder")
    return path


def _ratio_or_script(value: Any) -> Any:
    if isinstance(value, str) and value != "script":
        with suppress(ValueError):
            return float(value)
        raise ValueError(f'give a ratio such as 0.02, or "script", not {value!r}')
    return value


_Folder = Annotated[Path, AfterValidator(_existing_folder)]
_Damping = Annotated[Ratio | Literal["script"], BeforeValidator(_ratio_or_script)]


class CustomModel(Model):
    """A plane model or a shear stick that your own code builds, with sway along x.

    Results are in SI, whatever the script's units.

    Attributes:
        script: A Python, Tcl or notebook file.
        function: The name of the script's function or procedure that builds the model. With no
            script, the function itself.
        arguments: For the function. For a Tcl script with no function, values that replace those
            of its global variables.
        folder: The folder that the script runs in. By default its own.
        import_path: More folders from which the script imports modules.
        units: The script's units of force and length, such as "kip, in".
        floors: One node of each floor, from the ground up.
        base: The node from which heights and the first story's drift are measured. It may move.
        story_heights: In m, or with their unit. For a model whose nodes have no true heights.
        damping: A Rayleigh ratio at modes 1 and 3, or "script" for exactly the script's own. By
            default the script's factors on the tangent stiffness, or else 0.05.
        self_check: What to do if the model differs from the script's own eigen or gravity
            analysis for no known reason: "refuse" or "warn".
        hinges: The springs and members whose damage is assessed.
    """

    system: Literal["custom"] = "custom"
    damping: _Damping = 0.05  # type: ignore[assignment]
    script: Annotated[Path, AfterValidator(_existing_script)] | None = None
    function: Annotated[Callable[..., Any] | str | None, BeforeValidator(_function_or_name)] = None
    arguments: dict[str, Any] = {}
    folder: _Folder | None = None
    import_path: tuple[_Folder, ...] = ()
    units: Annotated[str, AfterValidator(_known_units)]
    floors: NonEmpty[Tag]
    base: Tag | None = None
    story_heights: tuple[Length, ...] = ()
    self_check: Literal["refuse", "warn"] = "refuse"
    hinges: tuple[Hinges, ...] = ()

    _adopted: Adopted = PrivateAttr()
    _commands: Sequence[Command] = PrivateAttr()
    _scale: DomainUnits = PrivateAttr()
    _structure: Structure = PrivateAttr()
    _hash: str = PrivateAttr()

    def model_post_init(self, context: Any) -> None:
        known = _already_adopted.get()
        if known is None:
            self._require_source()
        with naming(self._source):
            self._adopted = adopted = known or adopt(self._run())
        layout = lay_out(
            adopted.survey, self.units, _unit_sizes(self.units),
            self.floors, self.base, self.story_heights,
        )  # fmt: skip
        self._scale, self._structure = layout.scale, self._describe(layout)
        self._commands = adopted.commands_for(self._structure.damping, self.floors[-1])
        # What is unset stays out, so that a field added later leaves stored hashes valid.
        damping = {key: value for key, value in asdict(self._structure.damping).items() if value}
        keys = {"floors", "hinges", "story_heights"} | (
            {"base"} if self._structure.gauges else set()
        )
        facts = self.model_dump(mode="json", include=keys, exclude_defaults=True)
        content = [self.system, self._commands, vars(self._scale), damping, facts]
        self._hash = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CustomModel):
            return NotImplemented
        return self._hash == other._hash and vars(self) == vars(other)

    __hash__ = Model.__hash__

    def unusual_values(self, prefix: str = "") -> list[str]:
        numeric = self.model_copy(update={"damping": 0.05}) if self.damping == "script" else self
        return Model.unusual_values(numeric, prefix)

    def build(self) -> Structure:
        with naming(self._source):
            replay(self._commands)
        if self._scale != DomainUnits():
            engine.use_units(self._scale)
        return self._structure

    @property
    def title(self) -> str:
        return self.name or self._source

    @property
    def content_hash(self) -> str:
        """Follows the commands that were sent, and not the text or the place of the script."""
        return self._hash

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some keys changed.

        Args:
            **changes: New values by key. Only a new source or new `arguments` run your code again.
        """
        token = _already_adopted.set(None if _SOURCE_KEYS & set(changes) else self._adopted)
        try:
            return super().replace(**changes)
        finally:
            _already_adopted.reset(token)

    def __getstate__(self) -> dict[Any, Any]:
        # A worker needs only the commands, and may be unable to import the function.
        state = super().__getstate__()
        if callable(self.function):
            state["__dict__"] = state["__dict__"] | {"function": self._source, "arguments": {}}
        return state

    @property
    def _source(self) -> str:
        if self.script:
            return self.script.name
        if isinstance(self.function, str):
            return self.function
        return f"{getattr(self.function, '__name__', 'function')}()"

    def _require_source(self) -> None:
        if callable(self.function) == (self.script is not None):
            raise ModelError(
                'give "script" (a Python, Tcl or notebook file) and the name of its "function"; '
                "or, in Python, the function itself and no script"
            )
        in_tcl = self.script is not None and self.script.suffix.lower() == ".tcl"
        if self.arguments and not self.function and not in_tcl:
            raise ModelError('arguments: they go to a function; name it with the key "function"')
        if (self.folder or self.import_path) and not self.script:
            raise ModelError('"folder" and "import_path" are for a script; give "script" too')

    def _run(self) -> Capture:
        if callable(self.function):
            return capture_function(self.function, self.arguments)
        assert self.script is not None
        folder = self.folder or self.script.parent
        script = Script(self.script, folder, self.function, dict(self.arguments), self.import_path)
        capture, ran_in = run_script(script, None if self.folder else model_folder.get())
        if ran_in != folder:  # so that a copy of the model, or its saved file, runs there too
            vars(self)["folder"] = ran_in
            self.model_fields_set.add("folder")
        return capture

    def _describe(self, layout: Layout) -> Structure:
        adopted = self._adopted
        floors = layout.floors(transformed=adopted.handler != "Plain")
        notes = [f"The model is the one that {self._source} builds, in {self.units}."]
        with naming(self._source):
            notes += adopted.notes(layout)
            caveats = [*layout.caveats(), *adopted.caveats(refuse=self.self_check == "refuse")]
            given = "damping" in self.model_fields_set
            own = choose_damping(
                adopted.capture, adopted.survey, adopted.moved, self.damping, given
            )
        notes.append("Energy that is dissipated outside the named hinges is shown as stored.")
        if any(group.limits is None for group in self.hinges):
            notes.append("Hinges that were given no limits are not checked for IO, LS and CP.")
        base, solving = layout.moving_base, adopted.solving(layout)
        caveats += adopted.shear_caveats(layout, solving)
        points = {n: point for n, point in layout.points.items() if n not in solving.hidden_nodes}
        assessed = {tag for group in self.hinges for tag in group.elements}
        return Structure(
            floors=floors,
            supports=adopted.survey.supports,
            components=hinge_components(self.hinges, layout),
            damping=own.damping,
            gauges=()
            if base is None
            else (Gauge("bearing travel", "length", (NodeProbe(base, 1),)),),
            base=base,
            solving=solving,
            dynamics=adopted.dynamics(layout, own.hidden),
            assumptions=(*notes, *own.notes),
            caveats=(*caveats, *own.caveats),
            roles=element_roles(layout, adopted.commands, assessed),
            nodes=points if self.story_heights else {},
        )


def run_script(script: Script, other_folder: Path | None) -> tuple[Capture, Path]:
    """Run it in its folder, or else in `other_folder` if it misses a file. Say which it was."""
    try:
        return capture_script(script), script.folder
    except MissingFile as error:
        if other_folder and not other_folder.samefile(script.folder):
            with suppress(MissingFile):
                folder = other_folder.absolute()
                capture = capture_script(replace(script, folder=folder))
                capture.notes.append("It runs in the model file's folder, where its files are.")
                return capture, folder
        raise ModelError(
            f'{error}. It ran in {script.folder}; "folder" and "import_path" can name other '
            "places, and a missing package must be installed"
        ) from None

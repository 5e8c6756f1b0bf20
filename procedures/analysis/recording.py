"""Histories from a few binary recorders, which cost far less than a Python call for each step."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from osmodels.component import NodeProbe, Probe
from osmodels.engine import ops, recorded_units
from osmodels.structure import Structure
from procedures.analysis.channel import Channel

FORCES = ("force",)
_Key = tuple[str, ...]


@dataclass
class Recording:
    """All that was recorded, one row for each converged step.

    `time` is the load factor in a static analysis. It can be read after `finish`, while its
    files last.
    """

    structure: Structure
    time: np.ndarray = field(default_factory=lambda: np.zeros(0))
    channels: dict[_Key, Channel] = field(default_factory=dict)
    unsettled: list[int] = field(default_factory=list)  # rows that are not meant to be kept
    followed: list[Channel] = field(default_factory=list)  # see `follow`

    def rows_so_far(self) -> int:
        return self.channels[("disp",)].recorded()

    def so_far(self) -> "Recording":
        """While it is being recorded: itself, ready to be read up to the last step."""
        count = self.rows_so_far()
        if any(channel.recorded() != count for channel in self.channels.values()):
            raise _cut_short()
        rows = np.delete(np.arange(count), self.unsettled)
        for channel in self.channels.values():
            channel.rows = rows
        self.time = self.channels[("disp",)].columns([0])[:, 0]
        return self

    def finish(self) -> None:
        ops.remove("recorders")  # a file is whole only once its recorder is closed
        self.so_far()
        is_last = self.rows_so_far() - 1 not in self.unsettled
        if is_last and abs(self.time[-1] - ops.getTime()) > 1e-6 * abs(ops.getTime()):
            raise _cut_short()

    def end_at(self, row: int) -> None:
        self.time = self.time[: row + 1]
        for channel in self.channels.values():
            channel.rows = channel.rows[: row + 1]

    def nodal(self, response: str, nodes: Sequence[int], dof: int = 1) -> np.ndarray:
        """ "disp" of any nodes, or "vel" or "accel" of those with mass."""
        channel = self.channels[(response,)]
        return channel.columns([channel.spans[node][dof - 1] for node in nodes])

    def probed(self, probes: Sequence[Probe | NodeProbe]) -> np.ndarray:
        """One column for each probe."""
        result = np.empty((len(self.time), len(probes)), order="F")  # read a column at a time
        groups: dict[_Key, list[tuple[int, int]]] = {}
        for index, probe in enumerate(probes):
            if isinstance(probe, Probe):
                key, tag, column = probe.query, probe.element, probe.column
            else:
                key, tag, column = ("disp",), probe.node, probe.dof - 1
            groups.setdefault(key, []).append((index, self.channels[key].spans[tag][column]))
        for key, pairs in groups.items():
            indices, columns = np.transpose(pairs)
            result[:, indices] = self.channels[key].columns(columns)
        result *= [probe.factor for probe in probes]
        result += [probe.offset if isinstance(probe, Probe) else 0.0 for probe in probes]
        return result

    def latest(self, sums: Sequence[Sequence[Probe]]) -> Callable[[], np.ndarray]:
        """While it is being recorded: a quick way to read sums of probes at the last step."""
        probes = [probe for terms in sums for probe in terms]
        heads = np.cumsum([0, *map(len, sums)])[:-1]
        keys = list(dict.fromkeys(probe.query for probe in probes))
        firsts = [self.channels[key].first for key in keys]
        starts = dict(zip(keys, np.cumsum([0, *map(len, firsts)]), strict=False))
        at = np.array(
            [starts[p.query] + self.channels[p.query].spans[p.element][p.column] for p in probes]
        )
        factors, offsets = np.transpose([(probe.factor, probe.offset) for probe in probes])

        def read() -> np.ndarray:
            rows = [self.channels[key].last_row() for key in keys]
            return np.add.reduceat(np.concatenate(rows)[at] * factors + offsets, heads)

        return read

    def follow(self, responses: Sequence[tuple[int, _Key]]) -> Callable[[], np.ndarray]:
        """As `latest`, for elements' responses of one value each. Their recorders start now."""
        channels, order = [], []
        for query in dict.fromkeys(query for _, query in responses):
            own = [at for at, response in enumerate(responses) if response[1] == query]
            elements = [responses[at][0] for at in own]
            path = self.channels[("disp",)].path.with_name(f"followed-{len(self.followed)}.bin")
            arguments = ["Element", "-ele", *elements, *query]
            ops.recorder(arguments[0], "-binary", str(path), "-time", *arguments[1:])
            first = np.concatenate([[0.0], *(ops.eleResponse(tag, *query) for tag in elements)])
            channels.append(Channel({}, first, path, recorded_units(arguments)))
            self.followed.append(channels[-1])
            order += [-1, *own]  # the time comes first
        at = np.argsort(order)[len(channels) :]
        return lambda: np.concatenate([channel.last_row() for channel in channels])[at]

    def floor_displacement(self) -> np.ndarray:
        """Measured from the position under gravity."""
        sway = self.nodal("disp", [floor.node for floor in self.structure.floors])
        return sway - sway[0]

    def base_displacement(self) -> np.ndarray:
        """Of the level from which the first story's drift is measured."""
        if self.structure.base is None:
            return np.zeros(len(self.time))
        sway = self.nodal("disp", [self.structure.base])[:, 0]
        return sway - sway[0]

    def story_drift(self) -> np.ndarray:
        return self.structure.story_drift(self.floor_displacement(), self.base_displacement())

    def story_shear(self) -> np.ndarray:
        """The restoring shear just below each floor, net of P-delta and without damping."""
        structure = self.structure
        levels = structure.elevations - 1e-6
        unknown = np.zeros(len(levels), dtype=bool)
        shares: dict[int, np.ndarray] = {}
        for element, nodes in structure.elements.items():
            heights = [structure.nodes[structure.solving.tied.get(node, node)][1] for node in nodes]
            if element in structure.solving.silent_elements:
                unknown |= (min(heights) < levels) & (levels <= max(heights))
                continue
            column = self.channels[FORCES].spans[element].start
            for node, height in zip(nodes, heights, strict=True):
                if (cut := (min(heights) < levels) & (levels <= height)).any():
                    shares[column] = cut
                column += len(self.channels[("disp",)].spans[node])
        weights = np.array(list(shares.values()), dtype=float).reshape(-1, len(levels))
        forces = (
            self.channels[FORCES].columns(list(shares)) if shares else self.time[:, None][:, :0]
        )
        return np.where(unknown, np.nan, forces @ weights)


@contextmanager
def record(structure: Structure, *, dynamic: bool = False) -> Iterator[Recording]:
    """Record the steps taken inside the block, up to `finish`. Its files go with the block."""
    recording = Recording(structure)
    with tempfile.TemporaryDirectory(prefix="osmodels-") as folder:
        try:
            for key, (arguments, start) in _recorders(structure, dynamic).items():
                path = Path(folder) / f"{len(recording.channels)}.bin"
                ops.recorder(arguments[0], "-binary", str(path), "-time", *arguments[1:])
                # The time takes column 0.
                ends = np.cumsum([1, *(len(values) for values in start.values())]).tolist()
                spans = dict(zip(start, map(range, ends, ends[1:]), strict=False))
                if key == ("disp",):  # a node with fewer freedoms than the rest is padded
                    spans = {node: span[: len(ops.nodeDisp(node))] for node, span in spans.items()}
                first = np.concatenate([[ops.getTime()], *start.values()])
                recording.channels[key] = Channel(spans, first, path, recorded_units(arguments))
            yield recording
        finally:
            ops.remove("recorders")
            for channel in (*recording.channels.values(), *recording.followed):
                channel.close()


def _cut_short() -> OSError:
    return OSError(
        f"the recorders' files were cut short; is {tempfile.gettempdir()} full? On Windows, "
        "OpenSees also needs TEMP set to a folder whose path has only ASCII letters"
    )


def _recorders(
    structure: Structure, dynamic: bool
) -> dict[_Key, tuple[list[str | int], dict[int, list[float]]]]:
    """For each recorder, its arguments and the present values of what it will record."""
    recorders: dict[_Key, tuple[list[str | int], dict[int, list[float]]]] = {}
    width = max(len(ops.nodeDisp(node)) for node in structure.nodes)
    dofs = list(range(1, width + 1))
    at_rest = {node: (ops.nodeDisp(node) + [0.0] * width)[:width] for node in structure.nodes}
    recorders[("disp",)] = ["Node", "-node", *at_rest, "-dof", *dofs, "disp"], at_rest
    if dynamic:
        floors = {floor.node for floor in structure.floors}
        still = {n: [0.0] * width for n in structure.nodes if n in floors or any(ops.nodeMass(n))}
        for response in ("vel", "accel"):
            recorders[(response,)] = ["Node", "-node", *still, "-dof", *dofs, response], still
    speaking = [tag for tag in structure.elements if tag not in structure.solving.silent_elements]
    queries: dict[_Key, dict[int, None]] = {FORCES: dict.fromkeys(speaking)} if speaking else {}
    probes = [
        probe
        for part in structure.components
        for probe in (part.force, part.deformation, *part.watched.values())
    ]
    for probe in (*probes, *(probe for gauge in structure.gauges for probe in gauge.probes)):
        if isinstance(probe, Probe):
            queries.setdefault(probe.query, {})[probe.element] = None
    for query, elements in queries.items():
        now = {element: ops.eleResponse(element, *query) for element in elements}
        recorders[query] = ["Element", "-ele", *elements, *query], now
    return recorders

"""How a command's answers reach the terminal and the disk."""

from argparse import Namespace
from contextlib import redirect_stdout
from unittest.mock import Mock

import pytest

from procedures.cli.output import Output, deliver
from procedures.report.document import Report, Text


def test_the_report_is_written_when_the_reader_of_a_pipe_has_stopped(tmp_path):
    output = Output(
        {}, Report("A frame", [Text("It stands.")], []), report_file=tmp_path / "r.html"
    )
    closed = Mock(**{"flush.side_effect": BrokenPipeError})
    with redirect_stdout(closed), pytest.raises(BrokenPipeError):
        deliver(output, Namespace(json=False))
    assert "It stands." in output.report_file.read_text(encoding="utf-8")

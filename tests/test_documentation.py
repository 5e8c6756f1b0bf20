"""Every example, and the code in the README and the manual, runs as written."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib

import matplotlib.pyplot as plt
import pytest
from frames import EXAMPLES
from public_surface import _file_keys

import osmodels
from procedures.cli.commands import COMMANDS
from procedures.cli.main import _parse

ROOT = EXAMPLES.parent
TUTORIAL = "docs/tutorial.md"
PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    fenced = re.findall(r"^```(\w*)\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)
    return [code for kind, code in fenced if kind == language]


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A folder like the checkout, in which scripts may write."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("OSMODELS_WORKERS", "1")  # each worker costs its imports
    yield tmp_path
    plt.close("all")


def test_analyze_frame_example(checkout):
    environment = os.environ | {"MPLBACKEND": "Agg"}
    command = [sys.executable, "examples/analyze_frame.py"]
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert (done.returncode, done.stderr) == (0, "")
    assert "repairable" in done.stdout
    assert (checkout / "frame.png").exists()


def run_blocks(page):
    """The blocks of one page continue from each other."""
    namespace = {"__name__": "__main__"}
    for number, block in enumerate(blocks(page, "python"), start=1):
        exec(compile(block, f"{page}, block {number}", "exec"), namespace)
    return namespace


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python") and p != TUTORIAL])
def test_python_blocks_run(checkout, capsys, page):
    run_blocks(page)
    assert capsys.readouterr().out


def test_the_tutorial_gives_the_figures_that_it_quotes(checkout):
    found = run_blocks(TUTORIAL)
    text = " ".join(text_of(TUTORIAL).split())
    for sentence, value in {
        r"design base shear is (\S+) kN": found["design"].base_shear / 1e3,
        r"first period is (\S+) s": found["period"],
        r"target of (\S+) mm": found["target"].displacement * 1e3,
        r"first story drifts (\S+)%": found["run"].peak_story_drift[0] * 100,
        r"median is (\S+) g": found["fit"].median,
        r"capacity of (\S+)\. ": found["design"].table()["ratio"].max(),
        r"frame is (\S+) times": found["push"].peak_base_shear / found["design"].base_shear,
        r"At Sa = (\S+) g": found["maximum_sa_g"],
        r"ratio of (\S+) for Immediate": found["run"].components()["io_ratio"].max(),
        r"and (\S+) for Life": found["run"].components()["ls_ratio"].max(),
        r"range from (\S+) g": found["ida"].capacities()["upper_g"].min(),
        r" g to (\S+) g": found["ida"].capacities()["upper_g"].max(),
        r"It is (\S+) here": found["fit"].median / found["maximum_sa_g"],
    }.items():
        assert value == pytest.approx(float(re.search(sentence, text)[1]), rel=0.05), sentence
    # The rate goes as about the cube of the median.
    rate = float(re.search(r"rate of collapse is (\S+) × 10⁻⁴", text)[1]) * 1e-4
    assert found["rate"] == pytest.approx(rate, rel=0.2)
    figures = {file.name for file in (ROOT / "docs" / "tutorial").iterdir()}
    assert {file.name for file in checkout.glob("*.png")} == figures
    assert blocks(TUTORIAL, "toml") == [text_of("examples/briefs/steel-office.toml")]


@pytest.mark.parametrize("page", PAGES)
def test_commands_and_toml_blocks_parse(page):
    for block in blocks(page, "toml"):
        assert tomllib.loads(block)
    for line in re.findall(r"\bosmodels ([a-z][^>#\n]*)", "".join(blocks(page, "sh"))):
        assert _parse(shlex.split(line)).run


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_and_flag_is_on_the_command_line_page(command, capsys):
    with pytest.raises(SystemExit):
        _parse([command, "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out.split("\n\n")[0]))
    page = text_of("docs/command-line.md")
    row = re.search(rf"^\| `{command}\b.*", page, re.MULTILINE)[0]
    shared = "".join(re.findall(r"^\| `--.*", page, re.MULTILINE))
    own = set(re.findall(r"--[a-z-]+", row))
    assert own <= flags <= own | set(re.findall(r"--[a-z-]+", shared))


def test_every_key_of_a_model_file_is_in_the_manual():
    keys = {
        line.rsplit(".", 1)[1]
        for name in osmodels.__all__
        if isinstance(kind := getattr(osmodels, name), type) and issubclass(kind, osmodels.Model)
        for line in _file_keys(name, kind)
        if "bars." not in line  # bars are written as one string
    }
    code = " ".join(re.findall(r"`([^`\n]+)`", "".join(map(text_of, PAGES))))
    assert keys - set(re.findall(r"\w+", code)) == set()


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", text_of(page))
    assert [target for target in targets if not ((ROOT / page).parent / target).exists()] == []


def test_the_verification_page_sums_up_the_tables():
    script = runpy.run_path(str(ROOT / "docs/tools/verification.py"))
    expected = script["page_with"](script["read_checks"]())
    assert text_of("docs/verification.md") == expected, "run python docs/tools/verification.py"


def test_the_citation_names_this_release():
    project = tomllib.loads(text_of("pyproject.toml"))["project"]
    assert f"\nversion: {project['version']}\n" in text_of("CITATION.cff")

"""Figures can be read: every mark is named, and nothing hides or squeezes what matters."""

import numpy as np
import pandas as pd
import pytest
from frames import EXAMPLES
from matplotlib.figure import Figure as Canvas

import osmodels
from procedures.analysis.gravity import stand
from procedures.report import acceptance, sketch
from procedures.report.drawings import draw_model

pytestmark = pytest.mark.filterwarnings("ignore::records.errors.OutOfRangeWarning")


@pytest.mark.parametrize("name", ["plate-wall", "rocking-3-story", "steel-2-story"])
def test_each_kind_of_marker_on_a_model_is_in_its_legend(name):
    ax = Canvas().subplots()
    draw_model(osmodels.load(EXAMPLES / f"{name}.toml"), ax)
    entries = {text.get_text() for text in ax.get_legend().get_texts()}
    marked = [line for line in ax.lines if line.get_marker() not in ("", "None", "^")]  # supports
    assert marked and {line.get_label() for line in marked} <= entries


def test_the_gravity_framings_label_is_clear_of_its_shear_tabs():
    gravity = {"columns": "W14x90", "column_count": 5, "beams": "W24x55", "beam_count": 6}
    structure = stand(osmodels.load(EXAMPLES / "steel-2-story.toml").replace(gravity_frame=gravity))
    (label,) = (label for label in sketch.labels(structure) if label.text == "Gravity framing")
    assert label.side == 1 and label.point[0] > max(p.points[0][0] for p in structure.components)


@pytest.mark.parametrize("io_ratio", [1.5, 4.0, 30.0, 1e9])
def test_the_range_up_to_the_limit_stays_wide_however_large_a_ratio_is(io_ratio):
    ratios = {"io_ratio": io_ratio, "ls_ratio": 0.9, "cp_ratio": 0.6, "force_ratio": np.nan}
    ax = Canvas().subplots()
    acceptance._plot(pd.DataFrame([{"component": "a hinge"} | ratios]), ax)
    limit, largest = (ax.transData - ax.transAxes).transform([(1, 0), (io_ratio, 0)])[:, 0]
    assert 0.45 < limit < largest < 1

"""A pytest plugin that adds two checks to nbval's own run of a notebook, so that no notebook has to run twice.

nbval compares no pictures, so we compare them after each cell. It moves no sliders, so we add a last cell that does.
"""

import base64
import io
from pathlib import Path

import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_output
from nbval.plugin import IPyNbCell, IPyNbFile
from PIL import Image

from tests.book.chapters import count_explorers, pictures_among

DRIVER = Path(__file__).with_name("driver.py")
LARGEST_DIFFERENCE = 20  # in grey levels, out of 255


def pytest_addoption(parser):
    parser.addoption("--ignore-pictures", action="store_true", help="do not compare the notebooks' stored pictures")


def pytest_configure(config):
    # nbval formats every message for its debugging log, even when nobody reads the log. That is slow for pictures.
    patch = pytest.MonkeyPatch()
    patch.setattr("nbval.kernel.pformat", lambda message: message["msg_type"])
    config.add_cleanup(patch.undo)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    if isinstance(collector, IPyNbFile) and report.passed and count_explorers(collector.nb):
        cell = new_code_cell(
            f"__import__('runpy').run_path({str(DRIVER)!r})['drive_all']()",
            execution_count=len(report.result) + 1,
            outputs=[new_output("stream", text=f"{count_explorers(collector.nb)} driven\n")],
        )
        options = {"check": True, "skip": False, "check_exception": False}
        report.result.append(
            IPyNbCell.from_parent(collector, name="Controls", cell_num=len(report.result), cell=cell, options=options)
        )
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    yield
    if isinstance(item, IPyNbCell) and not item.config.getoption("--ignore-pictures"):
        for stored, new in zip(pictures_among(item.cell.outputs), pictures_among(item.test_outputs), strict=True):
            if np.abs(blurred(stored) - blurred(new)).max() >= LARGEST_DIFFERENCE:
                item.raise_cell_error("The stored picture is out of date; run `reltools refresh` on this notebook")


def blurred(picture):
    """Coarse enough that another machine's antialiasing makes no difference, and a moved curve does."""
    image = Image.open(io.BytesIO(base64.b64decode(picture.data["image/png"])))
    return np.array(image.convert("L").resize((60, 30), Image.Resampling.BOX), dtype=int)

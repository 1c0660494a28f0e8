"""The code that moves each chapter's controls does notice a bad explorer."""

import numpy as np
import pytest

import reltools as rt
from tests.book.chapters import count_explorers, each_chapter, read
from tests.book.driver import drive_all


@each_chapter
def test_every_chapter_has_an_explorer_to_drive(path):
    assert count_explorers(read(path)) > 0


@pytest.mark.parametrize(
    ("height", "message"),
    [(lambda n: 1, "does not change"), (np.log, "RuntimeWarning"), (lambda n: 1 / n, "ZeroDivisionError")],
)
def test_a_bad_explorer_is_noticed(height, message):
    explorer = rt.explore(lambda n: rt.Plot("x", "y").line([0, 1], height(n)), n=rt.Slider("n", 0, 3, value=2))
    with pytest.raises(AssertionError, match=message):
        drive_all([explorer])

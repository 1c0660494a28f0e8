import matplotlib.style
import pytest


@pytest.fixture(autouse=True, scope="module")
def _default_matplotlib_settings():
    """Ignore the matplotlibrc file of whoever runs the tests, which may change the fonts and the ticks."""
    with matplotlib.style.context("default"):
        yield

"""A pytest plugin for the option --quick. It leaves out the notebooks and the tests that are marked `slow`.

With this option, tests/conftest.py also gives Hypothesis fewer random cases.
"""


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the notebooks and the tests marked slow")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("--quick") and collection_path.suffix == ".ipynb":
        return True
    return None  # False would stop other plugins from leaving it out


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]

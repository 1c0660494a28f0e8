"""A pytest plugin for the option --quick, which leaves out the notebooks and the tests that are marked `slow`."""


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

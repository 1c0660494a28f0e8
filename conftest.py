"""What a bare `pytest` loads, what it leaves out, and the environment that the tests run in."""

import gc
import os
import sys
from importlib.util import find_spec

# Kernels and other processes that the tests start inherit these settings.
os.environ["MATPLOTLIBRC"] = os.devnull  # a user's own fonts and styles would change the pictures
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers already use all the cores
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # otherwise each kernel would compile the libraries again
sys.dont_write_bytecode = False

pytest_plugins = ["tests.kernel_sockets", "tests.book.nbval_extras", "tests.quick"]

# These build whole environments and editions, so they run only when named, as in `pytest tests/install`.
collect_ignore = ["tests/install", "tests/publish"]

HAS_TEACH = bool(find_spec("nbgrader") or os.environ.get("CI"))
if not HAS_TEACH:  # grading cannot even be imported
    collect_ignore += ["reltools/course/teach", "tests/course/teach"]


def pytest_collection_finish():
    gc.freeze()  # the garbage collector then skips the thousands of collected tests


def pytest_report_header():
    return [] if HAS_TEACH else ["grading is not tested, since the extra `teach` is not installed"]

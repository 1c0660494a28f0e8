"""Solve each Aralia tree in a new process, beside SCRAM, and check both against the known answer."""

import csv
import math
import os
import re
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from .race import Row

ROUNDS, MOST_SECONDS, MOST_BYTES = 3, 60, 4 * 10**9
# SCRAM always lists cut sets, and there may be billions. So both find the probability and those of order 1.
OURS = (
    "import sys, reltools; t = reltools.read_fault_tree(sys.argv[1]); t.minimal_cut_sets(1); print(t.unreliability())"
)
SCRAM = ["scram", "--bdd", "--probability", "true", "--limit-order", "1"]
# A process's peak memory starts at the size of its parent, so a small one starts it, and not the benchmark itself.
MEASURE = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print("measured", status, time.perf_counter() - start, usage.ru_maxrss)
"""


class Run(NamedTuple):
    probability: float | None  # None if it was refused, or stopped at a limit
    seconds: float
    megabytes: float


def lacking():
    if not os.environ.get("RELTOOLS_REFERENCE"):
        return "fault_trees needs RELTOOLS_REFERENCE to name the folder of outside cases; see docs/testing.md"
    return "" if shutil.which("scram") else "fault_trees needs the program scram, which is a package of Debian's"


def limit():
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def run(command, pattern):
    done = subprocess.run([sys.executable, "-S", "-c", MEASURE, *command], capture_output=True, preexec_fn=limit)
    printed, _, measured = done.stdout.decode().rpartition("measured")
    status, seconds, kilobytes = map(float, measured.split())
    return Run(None if status else float(re.search(pattern, printed)[1]), seconds, kilobytes / 1e3)


def both(path):
    return run([sys.executable, "-c", OURS, path], r"(\S+)"), run([*SCRAM, path], r'probability="(.*?)"')


def rows():
    folder = Path(os.environ["RELTOOLS_REFERENCE"]) / "fault-trees"
    solved, unsolved = {}, []
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        name, path = row["tree"], folder / f"{row['tree']}.xml"
        ours, theirs = both(path)
        for found, digits in ((ours, 11), (theirs, 5)):  # SCRAM prints six
            if found.probability is not None and row["probability"]:
                assert math.isclose(found.probability, float(row["probability"]), rel_tol=10**-digits), name
        if theirs.probability is None:
            unsolved.append(f"SCRAM stopped at a limit on {name}, which we {'solve' if ours.probability else 'refuse'}")
        else:
            assert ours.probability is not None, f"SCRAM solves {name}, and we do not"
            solved[name] = [(ours, theirs), *(both(path) for _ in range(ROUNDS - 1))]

    def total(work, names):
        rounds = [[sum(solved[name][n][side].seconds for name in names) for side in (0, 1)] for n in range(ROUNDS)]
        return Row(work, "SCRAM", rounds, [max(solved[name][0][side].megabytes for name in names) for side in (0, 1)])

    yield total(f"{len(solved)} Aralia trees, in all", solved)
    slowest = max(solved, key=lambda name: sum(ours.seconds for ours, _ in solved[name]))
    yield total(f"{slowest}, our slowest tree", [slowest])
    print(*unsolved, sep="\n", file=sys.stderr)

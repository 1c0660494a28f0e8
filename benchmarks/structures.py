"""Build three kinds of structure from unequal parts, and find Q at 1,000 times, beside RePyability."""

from functools import partial
from importlib.metadata import version

import numpy as np
import repyability
import surpyval

import reltools as rt

from .race import race

TIMES = np.linspace(0, 1000, 1000)
BRIDGE = [("in", "a"), ("in", "b"), ("a", "b"), ("a", "out"), ("b", "out")]


def rate(number):
    return 1e-4 * (1 + number / 100)


def our_part(number):
    return rt.Component(str(number), rt.Exponential(rate(number)))


def their_part(number):
    return surpyval.Exponential.from_params([rate(number)])


def our_network(ends, source, sink, first=0):
    return rt.network([(a, b, our_part(n)) for n, (a, b) in enumerate(ends, first)], source, sink)


def their_network(ends, source, sink):
    return repyability.Network({n: (a, b, their_part(n)) for n, (a, b) in enumerate(ends)}, source, sink)


def bridges_as_one_network(count):
    def joined(i, junction):
        return {"in": i, "out": i + 1}.get(junction, (i, junction))

    ends = [(joined(i, a), joined(i, b)) for i in range(count) for a, b in BRIDGE]
    return [partial(network, ends, 0, count) for network in (our_network, their_network)]


def bridges(count):
    _, theirs = bridges_as_one_network(count)
    return lambda: rt.series(*(our_network(BRIDGE, "in", "out", 5 * i) for i in range(count))), theirs


def grid(rows, columns):
    ends = [((i, j), (i + down, j + 1 - down)) for i in range(rows) for j in range(columns) for down in (0, 1)]
    ends = [(a, b) for a, b in ends if b[0] < rows and b[1] < columns]
    return [partial(network, ends, (0, 0), (rows - 1, columns - 1)) for network in (our_network, their_network)]


def vote(k, n):
    edges = [edge for part in range(n) for edge in (("in", part), (part, "out"))]
    return (
        lambda: rt.k_of_n(k, *map(our_part, range(n))),
        lambda: repyability.NonRepairableRBD(edges, {part: their_part(part) for part in range(n)}, k={"out": k}),
    )


def compare(work, ours, theirs):
    peer = f"RePyability {version('repyability')}"
    jobs = lambda: ours().unreliability(TIMES), lambda: theirs().ff(TIMES)
    return race(work, peer, *jobs, rtol=1e-10, atol=1e-300)


def rows():
    yield compare("20 bridges in series", *bridges(20))
    yield compare("20 bridges as one network", *bridges_as_one_network(20))
    yield compare("200 bridges in series", *bridges(200))
    yield compare("6 by 6 grid", *grid(6, 6))
    yield compare("6 by 60 grid", *grid(6, 60))
    yield compare("50 of 100", *vote(50, 100))
    yield compare("500 of 1,000", *vote(500, 1000))

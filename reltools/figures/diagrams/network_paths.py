"""Find the links of a network that a diagram should draw heavy: those on a working path."""

from collections.abc import Collection, Hashable, Sequence

from ...models.wiring import Ends, Wiring, reachable


def on_a_path(wiring: Wiring, working: Sequence[bool]) -> set[int]:
    """The positions of the working links that lie between the source and the sink, and not in a dead end."""
    links = {place: pair for place, pair in enumerate(wiring.ends) if working[place]}
    for removed in wiring.junctions:  # if one junction is removed, a dead end loses both the source and the sink
        from_source, to_sink = _connected(wiring, [pair for pair in links.values() if removed not in pair])
        allowed = from_source | to_sink | {removed}
        links = {place: pair for place, pair in links.items() if allowed.issuperset(pair)}
    from_source, to_sink = _connected(wiring, links.values())
    return {place for place, (start, end) in links.items() if start in from_source and end in to_sink}


def _connected(wiring: Wiring, links: Collection[Ends]) -> tuple[set[Hashable], set[Hashable]]:
    """The junctions that the source can reach, and the junctions that can reach the sink."""
    reversed_links = [(end, start) for start, end in links]
    return (
        reachable(links, wiring.source, directed=wiring.directed),
        reachable(reversed_links, wiring.sink, directed=wiring.directed),
    )

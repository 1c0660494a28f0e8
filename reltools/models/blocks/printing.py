"""Write a block as the Python code that makes it."""

from itertools import groupby

from ..lifetimes import Fixed
from ..model import Model
from ..structure import NOT, Structure, structure_of
from ..wiring import Wiring

LONGEST = 300  # characters
LONGEST_RUN = 3  # of equal parts that are all written out

Pieces = list[Model | str]  # pieces of text, and between them the models that are still to write


def as_code(block: Model) -> str:
    text = ""
    waiting: Pieces = [block]
    while waiting and len(text) < LONGEST:
        piece = waiting.pop()
        if isinstance(piece, str):
            text += piece
        elif structure_of(piece).inputs:
            waiting += reversed(_block_pieces(structure_of(piece)))
        elif isinstance(piece, Fixed) and "unreliability" not in repr(piece):
            text += repr(piece.reliability())  # in a block, a plain number means Fixed(number)
        else:
            text += repr(piece)
    return text + "..." if waiting else text


def _block_pieces(block: Structure) -> Pieces:
    if block.name is not None:
        return [f"Component({block.name!r}, ", block.inputs[0], ")"]
    if block.rule == NOT:
        return ["Not(", block.inputs[0], ")"]
    if isinstance(block.rule, Wiring):
        return _network_pieces(block.rule, block.inputs)
    return _gate_pieces(block)


def _gate_pieces(gate: Structure) -> Pieces:
    pieces: Pieces = []
    if gate.is_series:
        pieces.append("series(")
    elif gate.rule == 1:
        pieces.append("parallel(")
    else:
        pieces.append(f"k_of_n({gate.rule}, ")
    for part, equal_parts in groupby(gate.inputs):
        count = len(list(equal_parts))
        if count > LONGEST_RUN:
            pieces += ["*[", part, f"] * {count}", ", "]
        else:
            pieces += [part, ", "] * count
    pieces[-1] = ")"  # in place of the last comma
    return pieces


def _network_pieces(wiring: Wiring, parts: tuple[Model, ...]) -> Pieces:
    pieces: Pieces = ["network(["]
    for (start, end), part in zip(wiring.ends, parts, strict=True):
        pieces += [f"({start!r}, {end!r}, ", part, ")", ", "]
    directed = ", directed=True" if wiring.directed else ""
    pieces[-1] = f"], source={wiring.source!r}, sink={wiring.sink!r}{directed})"  # in place of the last comma
    return pieces

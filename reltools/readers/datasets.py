"""The published data in `published.toml`, each set with its credit."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..fitting.text_tables import aligned

ROWS_SHOWN = 12


@dataclass(frozen=True, repr=False, eq=False)
class Dataset:
    """A small table. `data["age"]` gives a column as an array.

    >>> Dataset("Two lamps", "made up", {"life": np.array([900, 1100])})["life"].tolist()
    [900, 1100]
    """

    title: str
    credit: str
    columns: Mapping[str, NDArray[Any]]

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in self.columns:
            raise KeyError(f"there is no column {column!r}; the columns are {', '.join(self.columns)}")
        return self.columns[column]

    def __repr__(self) -> str:
        columns = [[name, *(f"{value:g}" for value in values)] for name, values in self.columns.items()]
        rows = aligned(list(zip(*columns, strict=True)))
        if len(rows) - 1 > ROWS_SHOWN:
            rows = [*rows[:6], f"... {len(rows) - 1} rows in all"]
        return "\n".join([fill(self.title, 80), "", *rows, "", fill(f"Source: {self.credit}", 80)])


def dataset(name: str) -> Dataset:
    """One of the published data sets that the book uses.

    >>> len(dataset("aarset-devices")["time"])
    50
    """
    import tomllib

    published = tomllib.loads(Path(__file__).with_name("published.toml").read_text(encoding="utf-8"))
    if name not in published:
        raise ValueError(f"there is no data set {name!r}; choose from {', '.join(published)}")
    entry = published[name]
    return Dataset(entry["title"], entry["credit"], {key: np.array(values) for key, values in entry["columns"].items()})

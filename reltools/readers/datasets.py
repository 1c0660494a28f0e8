"""The published data in `published.toml`, each set with its credit."""

from __future__ import annotations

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
    """A small table of published data, as `dataset` returns it. It prints with its title and its source.

    `data["age"]` gives the column called "age", as an array. If there is no such column, it raises a `KeyError`
    that lists the columns.

    Attributes
    ----------
    title : str
        What the data are.
    credit : str
        Where the data were published.
    columns : dict
        The array of each column, by the column's name.

    Examples
    --------
    >>> import reltools as rt
    >>> data = rt.dataset("nist-life-test")
    >>> list(data.columns)
    ['hours', 'failed']
    >>> data["hours"][:3].tolist()
    [54, 187, 216]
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

    Parameters
    ----------
    name : str
        One of "aarset-devices", "air-conditioning", "ball-bearings", "disk-drives-by-age", "generator-fans",
        "knight-leveson-coincidences", "knight-leveson-versions", "nist-life-test", "ntds-failures",
        "us-life-table-1996" and "us-life-table-adults".

    Returns
    -------
    Dataset
        The table, with its title and its source.

    Raises
    ------
    ValueError
        If there is no data set of that name. The message lists the names.

    Examples
    --------
    >>> import reltools as rt
    >>> len(rt.dataset("aarset-devices")["time"])
    50
    """
    import tomllib

    published = tomllib.loads(Path(__file__).with_name("published.toml").read_text(encoding="utf-8"))
    if name not in published:
        raise ValueError(f"there is no data set {name!r}; choose from {', '.join(published)}")
    entry = published[name]
    return Dataset(entry["title"], entry["credit"], {key: np.array(values) for key, values in entry["columns"].items()})

"""Writes a file as a CSV table, for formats.R: formats.py FORMAT FILE TABLE

Each reader imports its own library, so a set needs only that one.
"""

import csv
import sys
from typing import Any

import numpy as np

Columns = dict[str, Any]


def read_fcs(path: str) -> Columns:
    """Events by marker, compensated if the file has a spillover matrix."""
    import flowio

    # Some writers put the end of the data one byte too far.
    run = flowio.FlowData(path, ignore_offset_error=True)
    events = run.as_array(preprocess=False)
    if "spill" in run.text:
        count, *fields = run.text["spill"].split(",")
        size = int(count)
        channels = [run.pnn_labels.index(name) for name in fields[:size]]
        spill = np.array(fields[size:], dtype=float).reshape(size, size)
        events[:, channels] = events[:, channels] @ np.linalg.inv(spill)
    names = [marker.strip() or channel for marker, channel in zip(run.pns_labels, run.pnn_labels)]
    return dict(zip(names, events.T))


def read_mat(path: str) -> Columns:
    from scipy.io import loadmat

    arrays = loadmat(path, simplify_cells=True)
    return {name: values for name, values in arrays.items() if not name.startswith("__")}


def read_npy(path: str) -> Columns:
    return {f"V{i}": column for i, column in enumerate(np.load(path).T, 1)}


def read_parquet(path: str) -> Columns:
    from pyarrow.parquet import read_table

    return read_table(path).to_pydict()


def read_sklearn(name: str) -> Columns:
    """A table that comes with scikit-learn, by its name."""
    from sklearn import datasets

    x, target = getattr(datasets, f"load_{name}")(return_X_y=True)
    return {**{f"V{i}": column for i, column in enumerate(x.T, 1)}, "target": target}


def main(form: str, path: str, table: str) -> None:
    readers = {
        "fcs": read_fcs,
        "mat": read_mat,
        "npy": read_npy,
        "parquet": read_parquet,
        "sklearn": read_sklearn,
    }
    columns = readers[form](path)
    with open(table, "w", newline="") as output:
        csv.writer(output).writerows([list(columns), *zip(*columns.values())])


if __name__ == "__main__":
    main(*sys.argv[1:])

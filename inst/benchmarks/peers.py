"""Runs a peer for the R benchmarks: peers.py flowsom|phenograph|hdbscan FILE...

A file holds doubles: FlowSOM's number of clusters, the numbers of rows and columns, then the rows.
FILE.out gets the seconds and then each row's label.
"""

import sys
import time

import numpy as np


def by_flowsom(rows: np.ndarray, k: int) -> np.ndarray:
    import anndata
    import flowsom

    columns = list(range(rows.shape[1]))
    fit = flowsom.FlowSOM(anndata.AnnData(rows), cols_to_use=columns, n_clusters=k, seed=1)
    return np.asarray(fit.metacluster_labels)


def by_phenograph(rows: np.ndarray, _k: int) -> np.ndarray:
    import phenograph

    return phenograph.cluster(rows, clustering_algo="leiden", n_jobs=2, seed=1)[0]


def by_hdbscan(rows: np.ndarray, _k: int) -> np.ndarray:
    from sklearn.cluster import HDBSCAN
    from sklearn.neighbors import KNeighborsClassifier

    labels = HDBSCAN(min_cluster_size=15, copy=True).fit_predict(rows)
    known = labels >= 0
    if not known.any():
        return labels
    # Every row is scored, so noise takes the cluster of its nearest labelled row.
    return KNeighborsClassifier(1).fit(rows[known], labels[known]).predict(rows)


def main(peer: str, paths: list[str]) -> None:
    cluster = {"flowsom": by_flowsom, "phenograph": by_phenograph, "hdbscan": by_hdbscan}[peer]
    # The first call imports the package, and FlowSOM compiles then. That is not counted.
    cluster(np.random.default_rng(1).normal(size=(1000, 4)), 20)
    for path in paths:
        values = np.fromfile(path)
        rows = values[3:].reshape(int(values[1]), int(values[2]))
        start = time.perf_counter()
        labels = cluster(rows, int(values[0]))
        np.append(time.perf_counter() - start, labels).tofile(path + ".out")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])

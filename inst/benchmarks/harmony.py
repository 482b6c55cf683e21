"""Runs Harmony for bench-samples.R: harmony.py FILE

FILE is a CSV table of each cell's batch and then its components. It is replaced by the corrected
components.
"""

import sys

import harmonypy
import numpy as np
import pandas as pd


def main(path: str) -> None:
    table = pd.read_csv(path, dtype={"batch": str})
    fit = harmonypy.run_harmony(table.iloc[:, 1:].values, table[["batch"]], "batch", verbose=False)
    corrected = np.asarray(fit.Z_corr)
    # Before version 2, cells were columns.
    np.savetxt(path, corrected if len(corrected) == len(table) else corrected.T, delimiter=",")


if __name__ == "__main__":
    main(sys.argv[1])

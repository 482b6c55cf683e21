"""Runs Harmony for the benchmarks: harmony.py FILE

FILE is a CSV table of each cell's batch and then its components. It is replaced by the corrected
components, and FILE.seconds gets the time that Harmony took.
"""

import sys
import time
from pathlib import Path

import harmonypy
import numpy as np
import pandas as pd


def main(path: str) -> None:
    table = pd.read_csv(path, dtype={"batch": str})
    start = time.perf_counter()
    fit = harmonypy.run_harmony(table.iloc[:, 1:].values, table[["batch"]], "batch", verbose=False)
    Path(path + ".seconds").write_text(f"{time.perf_counter() - start}\n")
    corrected = np.asarray(fit.Z_corr)
    # Before version 2, cells were columns.
    np.savetxt(path, corrected if len(corrected) == len(table) else corrected.T, delimiter=",")


if __name__ == "__main__":
    main(sys.argv[1])

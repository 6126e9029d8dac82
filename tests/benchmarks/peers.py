"""What a physicist would write in place of GapFlight."""
import sys
import time

import numpy as np
import pandas as pd

PERIOD_S = 600


def closed_form(table_path, out_path):
    """The paper's sum of c m over q, for each period of a table."""
    table = pd.read_csv(table_path)
    kept = table[table.valid == 1]
    period = (kept.t_s.to_numpy() // PERIOD_S).astype(int)
    cos, count = np.cos(kept.theta_rad.to_numpy()), np.bincount(period)
    means = {f"a_{axis}": np.bincount(period, cos * kept[f"m_{axis}"].to_numpy()) / count for axis in "yz"}
    pd.DataFrame(means).to_csv(out_path, index_label="period")


def least_squares_s(table_path):
    """The best time for one period's joint fit by numpy.linalg.lstsq, from arrays already in memory."""
    table = pd.read_csv(table_path, nrows=PERIOD_S)
    times, angles, y, z = (table[table.valid == 1][name].to_numpy() for name in ("t_s", "theta_rad", "m_y", "m_z"))

    def fit():
        u, cos, sin = times / 300 - 1, np.cos(angles), np.sin(angles)
        one, zero = np.ones_like(u), np.zeros_like(u)
        design = np.vstack([np.column_stack([cos, sin, cos * u, sin * u, one, u, zero, zero]),
                            np.column_stack([-sin, cos, -sin * u, cos * u, zero, zero, one, u])])
        return np.linalg.lstsq(design, np.concatenate([y, z]), rcond=None)[0]

    def batch_s():
        started = time.perf_counter()
        for _ in range(1000):
            fit()
        return (time.perf_counter() - started) / 1000

    return min(batch_s() for _ in range(5))


if __name__ == "__main__":
    closed_form(*sys.argv[1:])

"""Conditions, several series and partitioned folders. Each H is that of the series alone."""

import datetime

import hurstkit as hk
import numpy as np
import polars as pl
import pytest

SERIES = {80: hk.fgn(512, 0.6, seed=1), 443: hk.fgn(512, 0.9, seed=2)}
EXPECTED = hk.estimate(SERIES[443], "rs").h


def long_frame():
    return pl.DataFrame(
        {
            "link": ["a"] * 512 + ["b,c"] * 512,
            "port": [80] * 512 + [443] * 512,
            "day": [datetime.date(2024, 3, 1)] * 512 + [None] * 512,
            "bytes": np.r_[SERIES[80], SERIES[443]],
        }
    )


@pytest.mark.parametrize("to_pandas", [False, True])
def test_a_condition_picks_one_of_several_series(to_pandas):
    frame = long_frame().to_pandas() if to_pandas else long_frame()
    with pytest.raises(hk.DataError, match=r'where=\["link=a"\]'):
        hk.analyze(frame[["link", "bytes"]])
    for where in ({"link": "b,c"}, {"port": [443]}, {"day": None}, ["day!=2024-03-01"]):
        own = frame[[next(iter(where)).split("!")[0], "bytes"]]
        assert hk.analyze(own, method="rs", where=where).estimates[0].h == EXPECTED
    rows = hk.batch(frame[["port", "bytes"]], by="port", method="rs", where={"port": 443})
    assert (list(rows["port"]), list(rows["h"])) == ([443], [EXPECTED])


def test_a_partition_of_dask_need_not_hold_the_value():
    dd = pytest.importorskip("dask.dataframe")
    frame = dd.from_pandas(long_frame().drop("day").to_pandas(), npartitions=4)
    rows = hk.batch(frame, by="link", method="rs", where={"port": 443}).compute()
    assert (list(rows["link"]), list(rows["h"])) == (["b,c"], [EXPECTED])
    with pytest.raises(hk.DataError, match=r'no row has "22".*"80"'):
        hk.batch(frame, by="link", method="rs", where={"port": 22}).compute()


def test_a_partitioned_folder_is_one_table_and_a_bad_file_one_row(tmp_path):
    folder = tmp_path / "t"
    long_frame().select("port", "bytes").to_pandas().to_parquet(folder, partition_cols=["port"])
    assert hk.analyze(folder, method="rs", where="port=443").estimates[0].h == EXPECTED
    (tmp_path / "cut").write_text("PAR1 and no more")
    rows = hk.batch([tmp_path / "cut", folder], by="port", method="rs", where=["port!=80"])
    assert rows.select("port", "h").rows() == [(None, None), ("443", EXPECTED)]
    pl.DataFrame({"bytes": [1.0, np.inf]}).write_parquet(folder / "port=443" / "z.parquet")
    with pytest.raises(hk.DataError, match=r"row 2 of port=443/z\.parquet"):
        hk.analyze(folder, where={"port": 443})

"""Dataframes, against `estimate` on each group and against the command line."""

from datetime import date

import hurstkit as hk
import numpy as np
import pandas as pd
import polars as pl
import pytest

SERIES = [hk.fgn(2048, hurst, seed) for seed, hurst in enumerate([0.6, 0.9, 0.75])]
EXPECTED = [hk.estimate(series).h for series in SERIES]


def interleaved(keys, dtype=None):
    return pl.DataFrame({"link": pl.Series(keys * 2048, dtype=dtype), "bytes": np.ravel(SERIES, "F")})


@pytest.mark.parametrize(
    ("keys", "dtype"),
    [(["b", None, "a"], pl.Categorical), ([7, 3, None], pl.UInt8), ([date(2024, 1, day) for day in (3, 1, 2)], None)],
)
def test_keys_keep_their_type_and_order(keys, dtype):
    frame = interleaved(keys, dtype)
    found = hk.batch(frame, column="bytes", by="link")
    assert (found["link"].to_list(), found["link"].dtype, found["h"].to_list()) == (keys, frame["link"].dtype, EXPECTED)
    assert hk.batch(frame.lazy(), by="link").collect().equals(found)
    in_pandas = hk.batch(frame.to_pandas(), by="link")
    assert (list(in_pandas["h"]), in_pandas["link"].dtype) == (EXPECTED, frame.to_pandas()["link"].dtype)
    assert list(in_pandas.columns) == found.columns


def test_windows_and_files_agree_with_the_command_line(cli, tmp_path):
    frame = interleaved(["a", "b", "c"]).with_columns(method=1, time=pl.int_range(pl.len()) // 3 * 10).reverse()
    paths = [tmp_path / "a.parquet", tmp_path / "b.csv", tmp_path / "absent.csv"]
    frame.write_parquet(paths[0])
    frame.write_csv(paths[1])
    right = cli("batch", *paths, "--by", "link,method", "--window", "3h", "--step", 400, "--method", "rs,auto")["rows"]
    options = {"by": ["link", "method"], "window": "3h", "step": 400, "method": ["rs", "auto"]}
    fields = ["file", "window_start", "method", "h", "se"]
    assert hk.batch(paths, **options).select(fields).to_dicts() == [
        {name: row[name] for name in fields} for row in right
    ]
    found = hk.batch(frame, **options)
    assert (found.columns[1:3], found["h"].to_list()) == (["link", "key_method"], [row["h"] for row in right[:18]])


def test_a_bad_group_gets_its_row():
    frame = interleaved(["a", "b", "c"]).to_pandas().set_index("link")
    frame.iloc[4, 0] = np.nan
    found = hk.batch(frame, by="link")
    assert list(found["h"].fillna(0)) == [EXPECTED[0], 0, EXPECTED[2]]
    assert "row 4" in found["error"][1] and 'missing="zero"' in found["error"][1]
    with pytest.raises(hk.DataError, match="'bytes'"):
        hk.batch(frame, by="host")


def test_arrays_wide_frames_and_empty_ones():
    assert (
        hk.batch(np.array(SERIES))["h"].to_list() == list(hk.batch(pd.DataFrame(np.transpose(SERIES)))["h"]) == EXPECTED
    )
    frame = interleaved([1, 2, 3])
    assert hk.batch(frame.clear(), by="link").schema == hk.batch(frame, by="link").schema


@pytest.mark.parametrize(
    "collect", [lambda frame, query: query(frame), lambda frame, query: query(frame.lazy()).collect()]
)
def test_the_expression(collect):
    frame, h = interleaved(["a", "b", "c"]), hk.hurst("bytes")
    assert collect(frame, lambda frame: frame.group_by("link").agg(h).sort("link"))["bytes"].to_list() == EXPECTED
    assert collect(frame, lambda frame: frame.select(h.over("link")))["bytes"].to_list() == EXPECTED * 2048
    assert collect(frame, lambda frame: frame.filter(link="b").select(h)).item() == EXPECTED[1]


def test_the_expression_says_why_it_is_null():
    frame = pl.DataFrame({"bytes": [1.0, None, *SERIES[0]]})
    with pytest.warns(hk.DataWarning, match="index 1 is null"):
        assert frame.select(hk.hurst("bytes")).item() is None
    with pytest.raises(hk.DataError, match="index 1 is null"):
        frame.select(hk.hurst("bytes", strict=True))

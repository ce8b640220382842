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
    return pl.DataFrame(
        {"link": pl.Series(keys * 2048, dtype=dtype), "bytes": np.ravel(SERIES, "F")}
    )


@pytest.mark.parametrize(
    ("keys", "dtype"),
    [
        (["b", None, "a"], pl.Categorical),
        ([7, 3, None], pl.UInt8),
        ([date(2024, 1, day) for day in (3, 1, 2)], None),
    ],
)
def test_keys_keep_their_type_and_order(keys, dtype):
    frame = interleaved(keys, dtype)
    found = hk.batch(frame, column="bytes", by="link")
    assert (found["link"].to_list(), found["link"].dtype, found["h"].to_list()) == (
        keys,
        frame["link"].dtype,
        EXPECTED,
    )
    assert hk.batch(frame.lazy(), by="link").collect().equals(found)
    in_pandas = hk.batch(frame.to_pandas(), by="link")
    assert (list(in_pandas["h"]), in_pandas["link"].dtype) == (
        EXPECTED,
        frame.to_pandas()["link"].dtype,
    )
    assert list(in_pandas.columns) == found.columns


def test_windows_and_files_agree_with_the_command_line(cli, tmp_path):
    frame = (
        interleaved(["a", "b", "c"])
        .with_columns(method=1, time=pl.int_range(pl.len()) // 3 * 10)
        .reverse()
    )
    paths = [tmp_path / "a.parquet", tmp_path / "b.csv", tmp_path / "absent.csv"]
    frame.write_parquet(paths[0])
    frame.write_csv(paths[1])
    right = cli(
        "batch",
        *paths,
        "--by",
        "link,method",
        "--window",
        "3h",
        "--step",
        400,
        "--method",
        "rs,auto",
    )["rows"]
    options = {"by": ["link", "method"], "window": "3h", "step": 400, "method": ["rs", "auto"]}
    fields = ["file", "window_start", "method", "h", "se"]
    assert hk.batch(paths, **options).select(fields).to_dicts() == [
        {name: row[name] for name in fields} for row in right
    ]
    found = hk.batch(frame, **options)
    assert (found.columns[1:3], found["h"].to_list()) == (
        ["link", "key_method"],
        [row["h"] for row in right[:18]],
    )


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
        hk.batch(np.array(SERIES))["h"].to_list()
        == list(hk.batch(pd.DataFrame(np.transpose(SERIES)))["h"])
        == EXPECTED
    )
    frame = interleaved([1, 2, 3])
    assert hk.batch(frame.clear(), by="link").schema == hk.batch(frame, by="link").schema


@pytest.mark.parametrize(
    "collect",
    [lambda frame, query: query(frame), lambda frame, query: query(frame.lazy()).collect()],
)
def test_the_expression(collect):
    frame = interleaved(["a", "b", "c"])
    h = hk.hurst("bytes")
    assert (
        collect(frame, lambda frame: frame.group_by("link").agg(h).sort("link"))["bytes"].to_list()
        == EXPECTED
    )
    assert (
        collect(frame, lambda frame: frame.select(h.over("link")))["bytes"].to_list()
        == EXPECTED * 2048
    )
    assert collect(frame, lambda frame: frame.filter(link="b").select(h)).item() == EXPECTED[1]


def test_the_expression_says_why_it_is_null():
    frame = pl.DataFrame({"bytes": [1.0, None, *SERIES[0]]})
    with pytest.warns(hk.DataWarning, match="index 1 is null"):
        assert frame.select(hk.hurst("bytes")).item() is None
    with pytest.raises(hk.DataError, match="index 1 is null"):
        frame.select(hk.hurst("bytes", strict=True))


TIMES = pd.date_range("2024", periods=2048, freq="h")
SHUFFLED = np.random.default_rng(0).permutation(2048)


@pytest.mark.parametrize(
    "index",
    [
        TIMES.to_period("h"),
        TIMES.astype(str),
        pd.Index(np.arange(2048) / 10, name="time"),
        pd.Index(np.arange(2048) / 10, name="Zeit"),
        pd.MultiIndex.from_arrays([["s"] * 2048, TIMES], names=["site", "t"]),
        pd.Index(pd.array(pd.date_range("2010", periods=2048).date, dtype="date32[pyarrow]")),
    ],
)
def test_any_index_of_times_puts_the_rows_in_order(index):
    series = pd.Series(SERIES[0], index).iloc[SHUFFLED]
    assert hk.analyze(series).h == hk.batch(series)["h"][0] == EXPECTED[0]


def test_times_in_other_forms():
    apart = {"date": list(TIMES.date), "time": list(TIMES.time), "v": SERIES[0]}
    assert (
        hk.analyze(pl.DataFrame(apart)).h
        == hk.analyze(pd.DataFrame(apart | {"date": TIMES.normalize()})).h
        == EXPECTED[0]
    )
    clock = pl.DataFrame({"time": pl.Series(np.arange(2048) * 10**6).cast(pl.Time), "v": SERIES[0]})
    assert hk.info(clock).input.bin_s == 0.001
    with pytest.raises(hk.DataError, match="out of order"):
        hk.estimate(pd.Series(SERIES[0], TIMES).iloc[SHUFFLED])
    with pytest.raises(hk.DataError, match="out of range"):
        hk.info(pd.DataFrame({"t": np.datetime64("2500-01-01") + np.arange(2048), "v": SERIES[0]}))
    sizes = pd.Series(1000, pd.to_datetime(np.cumsum(abs(SERIES[0])), unit="s"), name="size")
    gaps = pytest.approx(abs(SERIES[0])[1:].mean())
    assert (hk.fit(sizes).sample.mean, hk.fit(sizes.index.diff()[1:]).sample.mean) == (gaps, gaps)


def test_numbers_as_text_are_not_passed_over():
    frame = pl.DataFrame(
        {
            "bytes": ["n/a"] * 9 + [f"-{abs(x):.2f}" for x in SERIES[0][9:]],
            "errors": SERIES[1],
            "host": "a1",
        }
    )
    assert hk.batch(frame, missing="drop")["column"].to_list() == ["bytes", "errors"]


def test_arrays_are_read_as_asked():
    total = np.r_[0, np.cumsum(SERIES[0] + 9)]
    holed = np.insert(SERIES[1], 9, np.nan)
    assert hk.batch([total], kind="cumulative")["h"][0] == pytest.approx(EXPECTED[0], abs=1e-6)
    assert hk.batch([holed], missing="drop").select("column", "h").row(0) == ("0", EXPECTED[1])
    assert hk.batch(list(SERIES[0]), bin="1s", from_="10min")["length"][0] == 2048 - 600


def test_keys_across_files(tmp_path):
    paths = [
        tmp_path / name for name in ("bad.parquet", "whole.parquet", "absent.csv", "dated.parquet")
    ]
    paths[0].write_bytes(b"PAR1\x15 cut off")
    interleaved([1, 2, 3]).write_parquet(paths[1])
    interleaved([date(2024, 1, day) for day in (1, 2, 3)]).write_parquet(paths[3])
    assert hk.batch(paths[:3], by="link")["link"].to_list() == [None, 1, 2, 3, None]
    assert hk.batch(paths[1::2], by="LINK")["link"].to_list()[2:4] == ["3", "2024-01-01"]
    assert hk.batch(interleaved([1, 2, 3]).rename({"link": "*"}), by=1)["h"].to_list() == EXPECTED


def test_a_key_is_found_as_the_command_line_finds_it(cli, tmp_path):
    frame = interleaved([1, 2, 3]).rename({"link": "link_id"})
    frame.write_csv(tmp_path / "links.csv")
    right = cli("batch", tmp_path / "links.csv", "--by", "Link ID")
    assert hk.batch(frame, by="Link ID").columns[1:2] == right["by"] == ["link_id"]

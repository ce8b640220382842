"""One series, in every form that Python has, against the command line."""

import pickle
import tracemalloc
from datetime import timedelta
from decimal import Decimal

import hurstkit as hk
import numpy as np
import pandas as pd
import polars as pl
import pytest

COUNTS = np.round(100 + 10 * hk.fgn(4096, 0.8, seed=1))
SAMPLE = "data/sample.pcap.gz"
FORMS = {
    "array": lambda x: x,
    "list": lambda x: x.tolist(),
    "generator": lambda x: (int(value) for value in x),
    "decimals": lambda x: [Decimal(value) for value in x],
    "integers": lambda x: x.astype(np.int16),
    "float32": lambda x: x.astype(np.float32),
    "big-endian": lambda x: x.astype(">f8"),
    "strided": lambda x: np.repeat(x, 3)[::3],
    "reversed": lambda x: x[::-1].copy()[::-1],
    "column": lambda x: x[:, None],
    "unmasked": lambda x: np.ma.array(x, mask=False),
    "pandas": lambda x: pd.Series(x, index=np.arange(len(x))[::-1]),
    "pandas nullable": lambda x: pd.Series(x).astype("UInt32"),
    "pandas arrow": lambda x: pd.Series(x).astype("float64[pyarrow]"),
    "polars": lambda x: pl.Series(x).cast(pl.UInt8),
    "polars chunks": lambda x: pl.concat([pl.Series(x[:9]), pl.Series(x[9:])], rechunk=False),
    "polars frame": lambda x: pl.DataFrame({"value": x}),
}


@pytest.fixture(scope="module")
def expected(cli, tmp_path_factory):
    path = tmp_path_factory.mktemp("series") / "counts.csv"
    np.savetxt(path, COUNTS)
    return cli("estimate", path)["estimates"]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_agrees_with_the_command_line(form, expected):
    for right, outcome in zip(expected, hk.analyze(FORMS[form](COUNTS)).estimates, strict=True):
        found = hk.estimate(FORMS[form](COUNTS), right["method"])
        for field in ("h", "se", "ci_low", "ci_high"):
            assert getattr(found, field) == outcome[field] == pytest.approx(right[field], abs=1e-12)
        assert found.to_dict()["points"] == right["points"]


def test_a_float64_array_is_borrowed():
    values = hk.fgn(1 << 20, 0.7)
    values.flags.writeable = False
    tracemalloc.start()
    hk.estimate(values, "aggvar")
    assert tracemalloc.get_traced_memory()[1] < values.nbytes / 100
    tracemalloc.stop()


HOLED = [*COUNTS[:70], None, *COUNTS[71:]]


@pytest.mark.parametrize(
    "values",
    [
        HOLED,
        np.array(HOLED, float),
        np.ma.array(COUNTS.astype(int), mask=np.arange(4096) == 70),
        pl.Series(HOLED).cast(pl.Int64),
        pd.Series(HOLED),
        pd.Series(HOLED, dtype="Int64"),
        pd.Series(HOLED, dtype="float64[pyarrow]"),
    ],
)
def test_a_missing_value_is_named_and_never_zero(values):
    with pytest.raises(hk.DataError, match="index 70"):
        hk.estimate(values)
    with pytest.raises(hk.DataError, match=r'row 70.*`missing="zero"`'):
        hk.analyze(values)
    filled = np.where(np.arange(4096) == 70, (COUNTS[69] + COUNTS[71]) / 2, COUNTS)
    assert hk.analyze(values, missing="interpolate").h == hk.estimate(filled).h


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([], "too short"),
        ([3] * 100, "constant"),
        (np.ones((50, 50)), "shape"),
        (COUNTS + 1j, "not real numbers"),
        (["1", "2"] * 50, "not real numbers"),
        (pd.Series(["1", "2"] * 50), "index 0"),
        (pd.date_range("2024", periods=99), "hk.analyze"),
        (SAMPLE, "hk.analyze"),
    ],
)
def test_bad_data_says_why(values, words):
    with pytest.raises(hk.DataError, match=words):
        hk.estimate(values)


def test_bad_options_and_files():
    with pytest.raises(ValueError, match="local-whittle"):
        hk.estimate(COUNTS, "best")
    with pytest.raises(TypeError, match="time_unit"):
        hk.analyze(COUNTS, unit="ms")
    with pytest.raises(ValueError, match="`capacity` cannot be -1"):
        hk.queue(0.5, arrivals="exp", capacity=-1)
    with pytest.raises(OSError, match=r"nowhere\.csv"):
        hk.analyze("nowhere.csv")


def test_a_trace_agrees_with_the_command_line(cli, tmp_path):
    right = cli(
        "estimate", SAMPLE, "--bin", "20ms", "--from", "2s", "--scales", "8,16,64", "--textbook"
    )
    found = hk.analyze(
        SAMPLE, bin=timedelta(milliseconds=20), from_=2, scales=[8, 16, 64], textbook=True
    )
    assert (found.to_dict()["estimates"], found.input) == (right["estimates"], right["input"])
    bins = hk.read(SAMPLE, bin=0.01)
    assert bins["bytes"].to_list() == cli("bin", SAMPLE, "--bin", "10ms")["bytes"]
    for name, write in [
        ("a.parquet", bins.write_parquet),
        ("a.arrow", bins.write_ipc),
        ("a.csv", bins.write_csv),
    ]:
        write(tmp_path / name)
        found = hk.analyze(tmp_path / name, column="bytes")
        right = cli("estimate", tmp_path / name, "--column", "bytes")
        assert (found.h, found.input) == (right["h"], right["input"])


def test_an_index_of_times_is_the_time_column():
    series = pd.Series(
        COUNTS, pd.date_range("2024-03-30", periods=4096, freq="min", tz="Europe/Paris")
    )
    assert (hk.info(series).input.bin_s, hk.analyze(series[::-1]).h) == (60, hk.estimate(COUNTS).h)
    one_missed = series.drop(series.index[100])
    filled = hk.info(one_missed)
    assert filled.input.length == 4096
    assert "missing" in [warning.code for warning in filled.warnings]
    with pytest.raises(hk.DataError, match="missing="):
        hk.analyze(one_missed, missing="error")
    with pytest.raises(hk.DataError, match="missing="):
        hk.analyze(series.drop(series.index[100:200]))


def test_models_agree_with_the_command_line(cli):
    assert (
        hk.fgn(99, 0.7, 3).tolist()
        == cli("generate", "fgn", "--hurst", 0.7, "--length", 99, "--seed", 3)["value"]
    )
    assert (
        list(hk.generate("onoff", 50, shape=1.4)["value"])
        == cli("generate", "onoff", "--shape", 1.4, "--length", 50)["value"]
    )
    right = cli(
        "generate", "renewal", "--law", "exp", "--mean", "2ms", "--sizes", "exp", "--length", 50
    )
    assert hk.generate("renewal", 50, law="exp", mean="2ms", sizes="exp").rows() == list(
        zip(right["time"], right["size"], strict=True)
    )
    assert hk.curve(shapes=1.5, reps=2).fits == cli("curve", "--shapes", 1.5, "--reps", 2)["fits"]
    assert hk.fit(SAMPLE).fits[0] == cli("fit", SAMPLE)["fits"][0]
    assert (
        hk.queue(trace=SAMPLE, rate="100Mbit/s").results
        == cli("queue", "--trace", SAMPLE, "--rate", "100Mbit/s")["results"]
    )
    assert hk.queue(0.5, arrivals="exp", service="pareto:shape=1.5").results[0].wait == np.inf


def test_results_show_draw_and_pickle():
    gaps = np.random.default_rng(0).exponential(size=2000)
    drawn = [hk.analyze(COUNTS), hk.curve(reps=2, length=1024), hk.fit(gaps), hk.queue(hurst=0.8)]
    for result, word in zip(
        [*drawn, hk.estimate(COUNTS)],
        ["long-memory", "lomax", "Best law", "norros", "h=0."],
        strict=True,
    ):
        copy = pickle.loads(pickle.dumps(result))
        assert (type(copy), copy.to_dict(), repr(copy)) == (
            type(result),
            result.to_dict(),
            repr(result),
        )
        assert word in repr(copy)
    assert all(
        pickle.loads(pickle.dumps(result))._repr_svg_().startswith("<svg") for result in drawn
    )


def test_a_stored_pickle_opens():
    """Users keep pickles, so this form must open in every later release."""
    stored = b'churstkit\nEstimate\n((dVjson\nV{"h":0.75,"points":[{"scale":4.0}]}\nstR.'
    assert (pickle.loads(stored).h, pickle.loads(stored).points[0].scale) == (0.75, 4)


def test_the_defaults_in_signatures_are_the_librarys():
    """`None` leaves an argument to the library."""
    quick = {"shapes": 1.5, "reps": 2, "length": 1024}
    assert hk.curve(**quick) == hk.curve(**quick, seed=None)
    assert hk.batch([COUNTS]).equals(hk.batch([COUNTS], method=None))


def test_a_season_is_taken_out():
    """The series is fGn of H = 0.8 under a day of 96 values."""
    x = COUNTS * (2 + np.sin(2 * np.pi * np.arange(len(COUNTS)) / 96))
    assert hk.estimate(x, "rs", season=96).h == pytest.approx(0.8, abs=0.05)
    assert hk.analyze(x, bin="15min").input.season_s == 86400
    assert hk.analyze(x, bin="15min", season=timedelta(weeks=1)).input.season_s == 604800
    assert hk.analyze(x, bin="15min", season="none").input.season_s is None
    rows = hk.batch([x], method="rs", bin="15min", season="1d")
    assert rows["h"][0] == pytest.approx(0.8, abs=0.05)
    with pytest.raises(hk.DataError, match="`season=`"):
        hk.estimate(x, season="1d")

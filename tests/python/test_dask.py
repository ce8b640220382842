"""A real cluster of two worker processes on this machine, against one machine."""

import os
import signal

import dask.dataframe as dd
import hurstkit as hk
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from hurstkit.dask import batch_files


@pytest.fixture(scope="module")
def client():
    quiet = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 60}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **quiet) as cluster,
        Client(cluster) as client,
    ):
        yield client


def fleet():
    rng = np.random.default_rng(0)
    links = rng.permutation(np.repeat(np.arange(12), 2048))
    values = np.empty(len(links))
    for link in range(12):
        values[links == link] = hk.fgn(2048, 0.55 + link / 30, link)
    values[20_000] = np.nan
    names = pd.Series([None if link == 3 else f"link {link}" for link in links], dtype="string")
    return pd.DataFrame({"n": np.arange(len(links)), "link": names, "bytes": values}).set_axis(
        rng.integers(9, size=len(links))
    )


def assert_same(lazy, expected):
    assert isinstance(lazy, dd.DataFrame)
    pd.testing.assert_frame_equal(lazy.compute(), expected, check_exact=True)


@pytest.mark.parametrize(
    "options",
    [{"by": "link"}, {"by": "link", "window": 512, "method": ["rs", "dfa"]}, {"missing": "zero"}],
)
def test_groups_cut_across_partitions(client, options):
    frame = fleet()
    lazy = dd.from_pandas(frame, npartitions=7, sort=False)
    assert_same(hk.batch(lazy, **options), hk.batch(frame, **options))


def test_empty_partitions_and_an_index_of_times(client):
    frame = pd.DataFrame(
        {"a": hk.fgn(8000, 0.7), "link": [1, 2] * 4000},
        pd.date_range("2024", periods=8000, freq="s"),
    )
    lazy = dd.from_pandas(frame, npartitions=8).assign(
        keep=lambda part: part.index.to_series().dt.hour == 1
    )
    kept = lazy[lazy["keep"]].drop(columns="keep")
    assert_same(
        hk.batch(kept, by="link", window="20min"),
        hk.batch(frame.iloc[3600:7200], by="link", window="20min"),
    )


def test_it_is_lazy():
    def refuse(_):
        raise RuntimeError("computed")

    lazy = hk.batch(dd.from_map(refuse, [0, 1], meta=fleet().head(0)), by="link")
    with pytest.raises(RuntimeError, match="computed"):
        lazy.compute(scheduler="sync")


def die_once(part, marker):
    """Ends the worker that runs it, one of this module's, once other partitions are under way."""
    if len(part) and part["n"].iloc[0] > 15_000 and not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return part


def test_a_worker_is_killed_on_the_way(client, tmp_path):
    frame = fleet()
    marker = tmp_path / "died"
    lazy = dd.from_pandas(frame, npartitions=9, sort=False)
    assert_same(
        hk.batch(lazy.map_partitions(die_once, marker, meta=lazy._meta), by="link"),
        hk.batch(frame, by="link"),
    )
    assert marker.exists()


def test_files_are_spread(client):
    paths = [os.path.abspath("data/sample.pcap.gz"), "absent.pcap"]
    found = batch_files(paths, bin="10ms").compute()
    expected = hk.batch(paths, bin="10ms")
    assert (found["h"].iloc[0], found["error"].iloc[1]) == (expected["h"][0], expected["error"][1])


def test_the_guesses_are_made_once(client):
    rng = np.random.default_rng(0)
    polled = pd.DataFrame(
        {"time": np.tile(np.arange(2048) * 10.0, 4), "k": np.repeat([1, 2, 3, 4], 2048)}
    )
    polled["bytes"] = rng.integers(40, 1500, len(polled))
    polled.loc[polled["k"] == 4, "time"] += rng.uniform(-4, 4, 2048)
    gaps = polled.drop(columns="time").assign(gap=rng.exponential(size=len(polled)))
    for frame, options in [
        (polled, {}),
        (gaps, {"kind": "intervals", "column": "gap", "bin": "2s", "measure": "bytes"}),
        (gaps, {"column": "GAP"}),
    ]:
        assert_same(
            hk.batch(dd.from_pandas(frame, npartitions=4), by="k", **options),
            hk.batch(frame, by="k", **options),
        )

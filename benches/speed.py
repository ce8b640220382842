"""Times hurstkit beside its peers and the floors, and checks each of its answers. `benches/run` starts it."""

import os

# These are read as the libraries load.
for library in ("RAYON_NUM", "OMP_NUM", "OPENBLAS_NUM", "NUMBA_NUM"):
    os.environ[f"{library}_THREADS"] = "1"

import json
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import hurstkit as hk
import numpy as np
import polars as pl
import scipy.fft
from timing import best, check, header, judged, ms, row, run, silently

H = 0.8
SPECTRAL = ["periodogram", "local-whittle", "whittle", "auto"]
IN_TIME = ["rs", "aggvar", "absmom", "wavelet", "dfa", "higuchi"]


def is_near(found: Any) -> bool:
    return bool(abs(found.h - H) < 4 * found.se)


def peers(x: Any) -> dict[str, tuple[str, Callable[[], object], float]]:
    """For each method its peer's name, a call of it, and the ratio that we aim at."""
    import antropy
    import hurst_estimators as he
    import nolds
    import whittlehurst
    from lrdbench.enums import SourceType
    from lrdbench.estimators.spectral import GPHEstimator, ModifiedLocalWhittleEstimator
    from lrdbench.schema import EstimatorSpec, SeriesRecord

    spec = EstimatorSpec(
        "peer", "spectral", "long_memory_parameter", (), False, False, {}, {"n_bootstrap": 0}
    )
    record, walk = SeriesRecord("x", x, None, None, SourceType.SYNTHETIC, "fgn"), np.cumsum(x)
    gph, local = GPHEstimator(spec), ModifiedLocalWhittleEstimator(spec)
    check(gph.fit(record).valid and local.fit(record).valid, "lrdbench gave no estimate")
    return {
        "rs": ("nolds", lambda: nolds.hurst_rs(x, fit="poly"), 8),
        "aggvar": ("hurst-estimators", lambda: he.central_estimator(x, len(x) // 10, r=2), 4),
        "absmom": ("hurst-estimators", lambda: he.central_estimator(x, len(x) // 10, r=1), 4),
        "wavelet": ("hurst-estimators", lambda: he.wavelet_estimator(x), 2),
        "dfa": ("antropy", lambda: antropy.detrended_fluctuation(x), 25),
        "higuchi": ("antropy", lambda: antropy.higuchi_fd(walk), 2),
        "periodogram": ("lrdbench", lambda: gph.fit(record), 1.5),
        "local-whittle": ("lrdbench", lambda: local.fit(record), 1.5),
        "whittle": ("whittlehurst", lambda: whittlehurst.whittle(x), 75),
        "auto": ("whittlehurst", lambda: whittlehurst.whittle(x), 30),
    }


def estimators(_: str) -> None:
    import whittlehurst
    from stochastic.processes.noise import FractionalGaussianNoise

    x = hk.fgn(1 << 20, H)
    floors = dict(zip(["a pass", "an FFT"], best(x.sum, lambda: scipy.fft.rfft(x)), strict=True))
    header("2^20 values", "hurstkit", "peer", "its time", "times faster", "over the floor")

    def compare(
        name: str,
        ours: Callable[[], object],
        peer: tuple[str, Callable[[], object], float],
        floor: str,
    ) -> None:
        own, other = best(ours, peer[1])
        row(
            name,
            ms(own),
            peer[0],
            ms(other),
            judged(other / own, peer[2]),
            f"{own / floors[floor]:.1f} times {floor}",
        )

    for method, peer in peers(x).items():
        check(is_near(hk.estimate(x, method)), method)
        compare(
            f"`{method}`",
            partial(hk.estimate, x, method),
            peer,
            "an FFT" if method in SPECTRAL else "a pass",
        )
    check(abs(np.mean(np.diff(x) ** 2) - (4 - 4**H)) < 0.01, "fgn")
    noise = FractionalGaussianNoise(H)
    compare(
        "`hk.fgn`",
        lambda: hk.fgn(len(x), H),
        ("stochastic", lambda: noise.sample(len(x)), 3),
        "an FFT",
    )
    series = [hk.fgn(1024, H, seed) for seed in range(1024)]
    frame = pl.DataFrame(
        {"link": np.repeat(np.arange(1024), 1024), "bytes": np.concatenate(series)}
    )
    ours = partial(hk.batch, frame, column="bytes", by="link", method="whittle")
    check(
        np.allclose(
            ours()["h"][:20], [whittlehurst.whittle(each) for each in series[:20]], atol=0.005
        ),
        "batch",
    )
    loop = ("whittlehurst", lambda: [whittlehurst.whittle(each) for each in series], 25)
    compare("`hk.batch`, 1,024 series", ours, loop, "an FFT")
    print("\nFloors:", ", ".join(f"{name} {ms(time)}" for name, time in floors.items()))


def files(binary: str) -> None:
    header(
        "10 million packets", "hurstkit", "peak memory", "peer", "its time", "times faster", "`cat`"
    )
    with tempfile.TemporaryDirectory() as folder:
        capture, log, out = (Path(folder, name) for name in ("a.pcap", "a.csv", "bins.csv"))
        for path in (capture, log):
            model = ["--law", "exp", "--mean", "100us", "--hurst", H, "--sizes", "exp"]
            run(binary, "generate", "renewal", *model, "--length", 10**7, "-o", path)

        text, memory = run(binary, "estimate", capture, "--json")
        found = json.loads(text)
        check(found["input"]["events"] == 10**7 and abs(found["h"] - H) < 0.03, "the capture")
        commands = [(binary, "estimate", capture), ("capinfos", "-c", capture), ("cat", capture)]
        own, other, floor = best(*(silently(*command) for command in commands))
        peak = judged(memory, 64, at_most=True)
        row(
            "pcap to H, all methods",
            ms(own),
            f"{peak} MB",
            "`capinfos -c`",
            ms(other),
            judged(other / own, 6),
            ms(floor),
        )

        def grouped() -> pl.DataFrame:
            bins = ((pl.col("time") - pl.col("time").min()) * 100).cast(pl.Int64)
            return (
                pl.scan_csv(log)
                .group_by(bins)
                .agg(pl.len(), pl.col("size").sum())
                .sort("time")
                .collect()
            )

        command = (binary, "bin", log, "--bin", "10ms", "-o", out)
        memory = run(*command)[1]
        ours, theirs = pl.read_csv(out)["bytes"].cum_sum(), grouped()["size"].cum_sum()
        # In floats, a packet on an edge may fall in the bin before.
        check((ours == theirs[: len(ours)]).mean() > 0.999, "the log")
        own, other, floor = best(silently(*command), grouped, silently("cat", log), fewest=5)
        row(
            "text log to bins",
            ms(own),
            f"{memory:.1f} MB",
            "polars",
            ms(other),
            judged(other / own, 1),
            ms(floor),
        )


def threads(binary: str) -> None:
    header("command", "one thread", "two", "times faster")
    with tempfile.TemporaryDirectory() as folder:
        links, out = Path(folder, "links.parquet"), Path(folder, "h.parquet")
        values = np.concatenate([hk.fgn(1024, H, seed) for seed in range(10_000)])
        pl.DataFrame({"link": np.repeat(np.arange(10_000), 1024), "bytes": values}).write_parquet(
            links
        )
        batch = ("batch", links, "--by", "link", "-o", out)
        commands = {
            "`batch`, 10,000 groups of 1,024": batch,
            "the same by the four classical methods": (
                *batch,
                "--method",
                "rs,aggvar,absmom,periodogram",
            ),
            "`curve`": ("curve",),
        }
        for name, command in commands.items():
            one, two = best(
                *(silently(binary, *command, threads=count) for count in (1, 2)), fewest=5
            )
            check(abs(pl.read_parquet(out)["h"].mean() - H) < 0.01, name)
            row(
                name,
                ms(one),
                ms(two),
                f"{one / two:.2f}" + ("" if one / two >= 1.7 else " (misses 1.7)"),
            )


def peak(path: Path, method: str) -> float:
    """In multiples of the series, which is counted."""
    start = "import sys, numpy, hurstkit"
    work = f"{start}; hurstkit.estimate(numpy.load(sys.argv[1]), sys.argv[2])"
    return (
        (run("python", "-c", work, path, method)[1] - run("python", "-c", start)[1])
        * 2**20
        / path.stat().st_size
    )


def growth(_: str) -> None:
    long = hk.fgn(1 << 24, H)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "x.npy")
        np.save(path, long)
        header("method", "ns a value, 2^20", "2^24", "growth", "peak memory, in series")
        for method in IN_TIME:
            check(is_near(hk.estimate(long, method)), method)
            lengths = [1 << 20, 1 << 24]
            times = [
                best(partial(hk.estimate, long[:length], method))[0] / length * 1e9
                for length in lengths
            ]
            memory = judged(peak(path, method), 6, at_most=True)
            row(
                f"`{method}`",
                f"{times[0]:.1f}",
                f"{times[1]:.1f}",
                judged(times[1] / times[0], 2, at_most=True),
                memory,
            )
        header(
            "length",
            "bare FFT",
            *(f"`{method}` over it" for method in SPECTRAL),
            "peak memory, in series",
        )
        for name, length in {
            "2^20": 1 << 20,
            "prime": 1_048_573,
            "2^24": 1 << 24,
            "prime ": 16_777_213,
        }.items():
            x = long[:length]
            np.save(path, x)
            check(all(is_near(hk.estimate(x, method)) for method in SPECTRAL), name)
            floor, *times = best(
                partial(scipy.fft.rfft, x),
                *(partial(hk.estimate, x, method) for method in SPECTRAL),
            )
            memory = judged(max(peak(path, method) for method in SPECTRAL), 6, at_most=True)
            label = name if "^" in name else f"{length:,}, a prime"
            row(
                label, ms(floor), *(judged(time / floor, 2, at_most=True) for time in times), memory
            )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (estimators, files, threads, growth)}
    for name in sys.argv[2:] or parts:
        parts[name](sys.argv[1])

"""What the benchmarks share: clocks, checks and tables."""

import os
import subprocess
import time
from collections.abc import Callable
from typing import Any


def best(*works: Callable[[], object], seconds: float = 1.0, fewest: int = 3) -> list[float]:
    """The shortest time of each work, after a warm-up.

    They take turns, so that a slow spell hits all alike.
    """
    shortest = [float("inf")] * len(works)
    for work in works:
        work()
    for _ in range(fewest):
        for at, work in enumerate(works):
            end = time.perf_counter() + seconds / fewest / len(works)
            while (start := time.perf_counter()) < end:
                work()
                shortest[at] = min(shortest[at], time.perf_counter() - start)
    return shortest


def environment(threads: int | None = None) -> dict[str, str]:
    """Commands run on all cores, unless `threads` is given."""
    plain = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    if threads:
        plain["RAYON_NUM_THREADS"] = str(threads)
    return plain


def run(*command: object) -> tuple[str, float]:
    """The output of a command, and its peak memory in MB."""
    # A child starts with its parent's peak, so a small process stands between the two.
    watcher = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)"
    )
    ran = subprocess.run(
        ["python", "-Sc", watcher, *map(str, command)],
        env=environment(),
        capture_output=True,
        text=True,
        check=True,
    )
    return ran.stdout, int(ran.stderr) / 1024


def silently(*command: object, threads: int | None = None) -> Callable[[], object]:
    """A work that runs the command and discards its output."""
    quiet = subprocess.DEVNULL
    return lambda: subprocess.run(
        [*map(str, command)], env=environment(threads), stdout=quiet, stderr=quiet, check=True
    )


def check(holds: Any, what: str) -> None:
    if not holds:
        raise SystemExit(f"wrong answer: {what}")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*names: str) -> None:
    print()
    row(*names)
    print("|---" * len(names) + "|")


def ms(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def judged(value: float, target: float, *, at_most: bool = False) -> str:
    """A figure, and its target if it misses that."""
    holds = value <= target if at_most else value >= target
    figure = f"{value:.1f}" if value < 100 else f"{value:.0f}"
    return figure if holds else f"{figure} (misses {target:g})"

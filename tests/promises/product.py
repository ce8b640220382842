"""What the promises are asked of: the binary, the source, and small inputs to run on."""

import math
import random
import subprocess
from dataclasses import dataclass
from pathlib import Path

LENGTH = 4096


def write(name, header, rows):
    Path(name).write_text("".join(f"{line}\n" for line in [header, *rows]))


@dataclass
class Product:
    binary: Path
    source: Path

    def attempt(self, command):
        """The arguments are split at spaces."""
        return subprocess.run(
            [self.binary, *command.split()],
            capture_output=True,
            text=True,
            stdin=subprocess.DEVNULL,
        )

    def run(self, command):
        ran = self.attempt(command)
        if ran.returncode != 0:
            raise SystemExit(f"`hurstkit {command}` has to work, and failed:\n{ran.stderr}")
        return ran.stdout

    @staticmethod
    def lacking(promises, offered):
        offered = set(offered)
        return [promise for promise in promises if promise not in offered]

    def write_inputs(self):
        """Into the working folder. Only `random()` is used: Python promises its sequence."""
        uniform = random.Random(1).random
        noise = [100 + sum(uniform() for _ in range(12)) for _ in range(LENGTH)]
        series = {
            "noise": noise,
            "trend": [value + at / 500 for at, value in enumerate(noise)],
            "cycle": [value + 3 * math.sin(at * math.tau / 64) for at, value in enumerate(noise)],
            "shift": [value + 5 * (at > 1500) for at, value in enumerate(noise)],
            "outage": [0 if 1500 < at < 1800 else value for at, value in enumerate(noise)],
            "smooth": [sum(noise[at : at + 12]) for at in range(LENGTH - 12)],
            "short": noise[:40],
        }
        for name, values in series.items():
            write(f"{name}.csv", "value", values)
        write(
            "dated.csv",
            "time,value",
            [f"{1_700_000_000 + 60 * at},{value}" for at, value in enumerate(noise)],
        )

        # The last link is constant, so that a batch has a row with an error.
        links = {"a,1": series["noise"], "b,2": series["trend"], "c,3": [1] * 64}
        write(
            "links.csv",
            "link,port,bytes",
            [f"{key},{value}" for key, values in links.items() for value in values],
        )

        time = 0.0
        packets = []
        for _ in range(20_000):
            time -= math.log(1 - uniform()) / 1000
            packets.append(f"{time:.6f},{60 + int(1400 * uniform())}")
        write("packets.csv", "time,size", packets)
        write("late.csv", "time,size", [*packets[1:], packets[0]])
        self.run("generate renewal --law lomax:shape=1.5 --length 20000 -o heavy.pcap")
        Path("sample.pcap.gz").write_bytes((self.source / "data/sample.pcap.gz").read_bytes())

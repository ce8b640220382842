"""Opens the report in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess

import hurstkit as hk
import pytest

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")

# It goes first in the page, so that it sees every request that fails.
PROBE = """<script>
const failed = [];
addEventListener("error", event => failed.push(event.message || event.target.outerHTML), true);
addEventListener("load", () => document.documentElement.dataset.found = JSON.stringify({
  plots: [...document.querySelectorAll("svg")]
    .map(svg => [svg.clientWidth, svg.clientHeight, svg.getBBox().width]),
  requests: [...performance.getEntriesByType("resource").map(entry => entry.name), ...failed],
  overflow: document.documentElement.scrollWidth - innerWidth,
}));
</script>"""
QUIET = [
    "headless",
    "disable-gpu",
    "disable-quic",
    "no-first-run",
    "disable-background-networking",
    "disable-component-update",
    "disable-sync",
]


def opened(page, folder, width):
    """What the probe found, and the lines of the console."""
    path = folder / "probed.html"
    path.write_text(page.replace("<title>", f"{PROBE}<title>", 1))
    flags = [
        *QUIET,
        f"user-data-dir={folder / 'profile'}",
        f"window-size={width},900",
    ]
    flags += ["enable-logging=stderr", "dump-dom", *(["no-sandbox"] if os.getuid() == 0 else [])]
    command = ["chromium", *(f"--{flag}" for flag in flags), path.as_uri()]
    ran = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120)
    found = json.loads(html.unescape(re.search(r'data-found="(.*?)"', ran.stdout)[1]))
    return found, [line for line in ran.stderr.splitlines() if "CONSOLE" in line]


@pytest.fixture
def page(tmp_path):
    hk.analyze("data/sample.pcap.gz", report=tmp_path / "report.html")
    return (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("width", [500, 1200])
def test_plots_have_size_and_nothing_is_requested(page, tmp_path, width):
    found, console = opened(page, tmp_path, width)
    assert len(found["plots"]) >= 20 and all(min(sizes) > 200 for sizes in found["plots"])
    assert (found["requests"], console) == ([], [])
    assert found["overflow"] <= 0 and not re.search(r"https?:|url\(", page)


def test_the_probe_sees_faults(page, tmp_path):
    found, console = opened(
        page.replace("<h1>", '<img src="absent.png"><svg><circle r="x"/></svg><h1>'), tmp_path, 800
    )
    assert "absent.png" in found["requests"][0] and "circle" in console[0]

"""What a result shows of itself: no number that would mislead, and few lines of warnings."""

import pickle
from pathlib import Path

import hurstkit as hk
import numpy as np

PICKLES = Path(__file__).parents[1] / "promises" / "0.1.0" / "pickles"
NOISE = hk.fgn(4096, 0.5)
SHIFTED = NOISE + 5 * (np.arange(4096) >= 1440)


def of_0_1_0(name):
    return pickle.loads((PICKLES / f"{name}.pickle").read_bytes())


def test_warnings_that_the_headline_allows_for_share_a_line():
    found = hk.analyze(SHIFTED)
    assert len(found.warnings) > 2
    for result in (found, pickle.loads(pickle.dumps(found))):
        (line,) = [line for line in repr(result).splitlines() if line.startswith("warning")]
        assert "level-shift" in line
        assert "`to_dict()`" in line


def test_a_rejected_fit_shows_no_number_and_keeps_it():
    found = hk.estimate(SHIFTED, "whittle")
    assert repr(found).startswith("Estimate(method='whittle', does not fit")
    assert found.h > 0.5
    assert "h=0." in repr(hk.estimate(NOISE, "whittle"))


def test_only_an_array_that_looks_like_a_total_is_called_one():
    total = hk.estimate(np.cumsum(abs(NOISE)), "dfa")
    assert "running-total" in [warning.code for warning in total.warnings]
    load = hk.estimate(1000 + np.cumsum(NOISE), "dfa")
    assert "at-bound" in [warning.code for warning in load.warnings]
    assert "cumulative" not in str(load.to_dict())


def test_pickles_of_0_1_0_answer_for_the_fields_that_they_lack():
    for result in (of_0_1_0("Analysis"), of_0_1_0("Estimate")):
        assert result.models == result.to_dict()["models"] == []
        assert result.rival is None
    assert of_0_1_0("Analysis").estimates[0].misfit is None
    assert of_0_1_0("Analysis").input.season_s is None

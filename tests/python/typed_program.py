"""What a type checker must see of results. `mypy` checks this program; nothing runs it."""

import hurstkit as hk
from typing_extensions import assert_type

found = hk.analyze("trace.pcap")
assert_type(found.estimates[0].points[0].scale, float)
assert_type(found.input.bin_s, float | None)
assert_type(hk.fit("trace.pcap").fits[0].parameters.shape, float)
assert_type(hk.queue(0.5).results[0], hk.records.QueueRow)
assert_type(hk.reproduce().papers[0].claims[0].checks[0].holds, bool | None)
any_part: hk.Record = found.input

# In strict mode, an `ignore` that is not needed is an error.
misspelt = found.warnings[0].mesage  # type: ignore[attr-defined]

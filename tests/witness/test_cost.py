"""The benchmark's comparison runs, and our drivers send no more than the others."""

import pytest

from witness.cost import COMPARISONS, compare
from witness.faces import COUNTED


@pytest.mark.parametrize("comparison", COMPARISONS, ids=lambda row: f"{row[0]}-{len(row[3])}")
def test_bytes_on_the_wire(comparison):
    ours_one, theirs_one, ours_all, theirs_all = (row[2] for row in compare(*comparison, rounds=5))
    assert 0 < ours_one < theirs_one
    assert ours_one < ours_all <= theirs_all


@pytest.mark.parametrize("_, witness, arguments", COUNTED, ids=[row[0] for row in COUNTED])
def test_bytes_for_fourteen_segments_and_matrices(attach, beside, _, witness, arguments):
    pair = beside(witness(attach, *arguments))
    (_, ours_one, theirs_one), (_, ours_all, theirs_all) = pair.costs()
    assert 0 < ours_one <= theirs_one
    assert ours_one <= ours_all <= theirs_all

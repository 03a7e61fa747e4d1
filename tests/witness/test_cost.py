"""The benchmark's comparison runs, and our drivers send no more than the others."""

import pytest

from witness.cost import COMPARISONS, compare


@pytest.mark.parametrize("comparison", COMPARISONS, ids=lambda row: f"{row[0]}-{len(row[3])}")
def test_bytes_on_the_wire(comparison):
    ours_one, theirs_one, ours_all, theirs_all = (row[2] for row in compare(*comparison, rounds=5))
    assert 0 < ours_one < theirs_one
    assert ours_one < ours_all <= theirs_all

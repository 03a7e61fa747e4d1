import pytest

from witness.host import Host
from witness.pair import Pair, layout_of


@pytest.fixture
def attach(cleanup):
    """Makes simulated chips."""
    return lambda *arguments, **options: cleanup.enter_context(Host(*arguments, **options))


@pytest.fixture
def beside(start, panel):
    """Starts the daemon with the same board as a witness has."""
    return lambda witness: Pair(witness, start(layout_of(witness)), panel)

import pytest

from witness.host import Host


@pytest.fixture
def attach(cleanup):
    """Makes simulated chips."""
    return lambda *arguments, **options: cleanup.enter_context(Host(*arguments, **options))

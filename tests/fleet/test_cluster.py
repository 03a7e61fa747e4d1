"""A small fleet on three clustered nats-servers. scripts/bench-fleet times a large one."""

import signal

import pytest

from support.fleet import LONG_PATIENCE, Fleet, listed_in_full
from support.nats import start_cluster
from support.waiting import wait_equal, wait_until

SIZE = 30
KEY_MAX_AGE = 60


def count_listed(fleet):
    """A returning member may cause an election, in which the cluster drops new clients."""
    result = fleet.ctl.run("list", "--json")
    return result.stderr or len(listed_in_full(result.stdout))


@pytest.mark.parametrize("hangs", [False, True], ids=["killed", "hung"])
def test_a_fleet_outlives_a_member_and_loses_no_press(tmp_path, cleanup, hangs):
    members = start_cluster(tmp_path, cleanup)
    fleet = Fleet(tmp_path, cleanup, members, SIZE, f"qos = 0\nkey_max_age = {KEY_MAX_AGE}s")
    fleet.start()
    fleet.light_all("1111")
    outcome = fleet.lose_member(members[0], hangs, KEY_MAX_AGE)
    assert outcome.moved > 0
    wait_equal(lambda: fleet.users_of(members[0]), [])
    assert (outcome.presses, outcome.lost) == (SIZE // 5, 0)
    fleet.light_all("2222")
    assert len(fleet.ctl.json("show", "group/all", "3333")) == SIZE

    # A member that wakes sends the wills of daemons that have long since moved.
    if hangs:
        members[0].process.send_signal(signal.SIGCONT)
    else:
        members[0].stop()
        members[0].start()
    wait_until(members[0].takes_login, "the member")
    fleet.wait_reachable(fleet.daemons)
    # A will that the cluster stores and does not deliver may stand for a minute.
    wait_equal(lambda: count_listed(fleet), SIZE, LONG_PATIENCE)

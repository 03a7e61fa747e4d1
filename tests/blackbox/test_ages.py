"""Values keep their true age through edits and reboots. Only the daemon's clock is faked."""

import os
import time

import pytest

from support.client import Panel
from support.clock import Clock
from support.lifecycle import reboot, reload, restart
from support.models import glyphs, lit, panel_on
from support.waiting import wait_equal

DAY = 86400
DASHES = glyphs("----")
TEN_MINUTES = panel_on("zlg72128", panel="lifetime = 600s")


@pytest.fixture
def clock(tmp_path):
    return Clock(tmp_path)


@pytest.mark.parametrize("source", ["timesyncd", "chrony", "rtc"])
def test_a_clock_that_is_right_at_the_start_tells_the_age(start, client, clock, source):
    daemon = start(TEN_MINUTES, environment=clock.environment)
    Panel(client).apply("display", "3000")
    reboot(daemon, client, clock, 300, source)
    assert lit(daemon) == glyphs("3000")
    reboot(daemon, client, clock, 601, source)
    assert lit(daemon) == DASHES


@pytest.mark.parametrize("at_boot, later, source", [
    (-DAY, 3600, "timesyncd"), (3600, 3600, "chrony"), (5, 3600, "nothing"),
], ids=["stepped by a service", "only vouched for", "set by hand"])
def test_a_countdown_returns_once_the_clock_is_right(start, client, clock, at_boot, later, source):
    daemon = start(environment=clock.environment)
    Panel(client).apply("", {"countdown": 4 * 3600 + 30 * 60 + 59})
    reboot(daemon, client, clock, at_boot, "nothing")
    assert lit(daemon) == DASHES
    clock.set(later, source)
    wait_equal(lambda: lit(daemon)[:3], [0x4F, 0x74, 0x4F])  # 3h3


def test_an_rtc_that_is_behind_the_saved_state_is_not_believed(start, client, clock):
    daemon = start(TEN_MINUTES, environment=clock.environment)
    Panel(client).apply("page/b", {"number": 7, "lifetime": 600})
    reboot(daemon, client, clock, -DAY, "rtc")
    assert lit(daemon) == DASHES
    restart(daemon, client)
    assert lit(daemon) == DASHES
    clock.set(60, "chrony")
    wait_equal(lambda: lit(daemon), glyphs("7"))


@pytest.mark.parametrize("topic, layout", [
    ("segpanel/test/front/display/set", panel_on("zlg72128")),
    ("garden/t", panel_on("zlg72128") + "[page front/out]\ntopic = garden/t\n"),
], ids=["main", "followed"])
def test_an_edited_lifetime_judges_the_retained_value_by_its_age(start, client, clock, topic,
                                                                 layout):
    daemon = start(layout, environment=clock.environment)
    client.publish(topic, "21", retain=True)
    Panel(client).sync()
    reboot(daemon, client, clock, 1800, "chrony")
    for lifetime, shown in ("1h", "21"), ("600s", "----"), ("2h", "21"), ("1s", "----"):
        reload(daemon, f"{layout}lifetime = {lifetime}\n")
        Panel(client).sync()
        assert lit(daemon) == glyphs(shown)
    reload(daemon, layout)
    wait_equal(lambda: lit(daemon), glyphs("21"))


YEAR = panel_on("zlg72128") + "[page front/time]\nclock = %Y\n"


def seconds_to(year):
    return (year - 1970 + 0.5) * 365.25 * DAY - time.time()


@pytest.mark.parametrize("year, at_boot, later_year, later", [
    (1970, "nothing", 2031, "nothing"), (2030, "waiting", 2031, "timesyncd"),
    (2030, "waiting", 2030, "chrony"), (2030, "waiting", 2030, "stranded"),
], ids=["set by hand", "stepped by a service", "only vouched for", "the service never answers"])
def test_a_clock_shows_dashes_until_the_time_is_set(start, client, clock, year, at_boot, later_year,
                                                    later):
    offsets = {year: seconds_to(year), later_year: seconds_to(later_year)}
    clock.set(offsets[year], at_boot)
    daemon = start(YEAR, environment=clock.environment)
    assert lit(daemon) == DASHES
    restart(daemon, client)
    reload(daemon, YEAR + "duration = 9s\n")
    assert (lit(daemon), client.last("segpanel/test/front/showing")) == (DASHES, "----")
    clock.set(offsets[later_year], later)
    wait_equal(lambda: lit(daemon), glyphs(str(later_year)))


@pytest.mark.parametrize("at_boot", ["nothing", "rtc", "waiting rtc", "stranded"])
def test_a_clock_that_may_be_right_is_shown(start, clock, at_boot):
    clock.set(seconds_to(2030), at_boot)
    assert lit(start(YEAR, environment=clock.environment)) == glyphs("2030")


@pytest.mark.parametrize("at_boot, shown", [("nothing", "----"), ("rtc", "2030")])
def test_a_clock_behind_the_saved_state_needs_a_witness(start, client, clock, at_boot, shown):
    def meanwhile():
        os.utime(daemon.state_dir / "state.json", (0, time.time() + seconds_to(2031)))
        clock.set(seconds_to(2030), at_boot)

    daemon = start(YEAR, environment=clock.environment)
    Panel(client).apply("flash", "off")
    restart(daemon, client, meanwhile)
    assert lit(daemon) == glyphs(shown)
    clock.set(seconds_to(2029), "nothing")
    Panel(client).apply("flash", "off")
    wait_equal(lambda: lit(daemon), glyphs("2029"))

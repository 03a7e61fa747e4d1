"""A retained message that is deleted while the daemon is away is gone when it returns."""

import pytest

from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.lifecycle import reload, restart
from support.models import glyphs, lit
from support.waiting import wait_equal

ALARM = {"number": 9999, "priority": 5}
CHECKED = "retained messages that the broker has not replayed"
FOLLOWED = "[page front/alarm]\ntopic = alarm\npriority = 5\n"
WILDCARD = "[page front/alarm]\ntopic = alarm/+\npriority = 5\n"


@pytest.mark.parametrize("topic, payload, pages", [
    ("segpanel/test/front/page/alarm/set", ALARM, ""),
    ("segpanel/group/lobby/page/alarm/set", ALARM, ""),
    ("alarm", "9999", FOLLOWED),
    ("alarm/a", "9999", WILDCARD),
], ids=["own", "group", "followed", "wildcard"])
def test_a_deleted_page_stops_hiding_the_others(start, client, panel, topic, payload, pages):
    daemon = start(FOUR_DIGITS + "groups = lobby\n" + pages)
    panel.apply("display", "1", retain=True)
    client.publish(topic, payload, retain=True)
    wait_equal(lambda: lit(daemon), glyphs("9999"))
    restart(daemon, client, lambda: client.publish(topic, "", retain=True))
    wait_equal(lambda: lit(daemon), glyphs("1"))
    daemon.wait_log(f"the retained {topic} was deleted")


def test_a_broker_that_restarted_empty_wipes_nothing_then_or_later(broker, start, connect, panel):
    daemon = start(verbose=True)
    panel.apply("page/alarm", ALARM, retain=True)
    broker.stop()
    broker.start()
    daemon.wait_log(CHECKED)
    client = connect()
    Panel(client).apply("page/other", {"number": 1, "priority": -1}, retain=True)
    restart(daemon, client, lambda: Panel(client).send("page/other", "", retain=True))
    daemon.wait_log("page/other/set was deleted")
    daemon.wait_log(f"{CHECKED}: 1")
    assert lit(daemon) == glyphs("9999")


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_nor_does_it_after_a_live_command_or_a_crash(broker, start, connect, panel, ending):
    daemon = start(verbose=True)
    panel.apply("display", "1", retain=True)
    panel.apply("page/alarm", ALARM, retain=True)
    daemon.stop()
    broker.stop()
    broker.start()
    client = connect()
    daemon.start()
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    Panel(client).apply("display", "2")
    getattr(daemon, ending)()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    daemon.start()
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    # A deletion that is noticed shows that a whole check has run.
    Panel(client).apply("page/other", {"number": 1, "priority": -1}, retain=True)
    restart(daemon, client, lambda: Panel(client).send("page/other", "", retain=True))
    daemon.wait_log(f"{CHECKED}: 1")
    assert daemon.log.count("was deleted") == 1
    assert lit(daemon) == glyphs("9999") and Panel(client).state["text"] != ""


def test_a_newer_command_is_not_undone(start, client, panel):
    def meanwhile():
        panel.send("display", "", retain=True)
        panel.send("", {"number": 2}, retain=True)

    daemon = start(verbose=True)
    panel.apply("display", "1", retain=True)
    restart(daemon, client, meanwhile)
    daemon.wait_log(CHECKED)
    assert lit(daemon) == glyphs("2")


def test_leaving_a_group_deletes_none_of_its_pages(start, client, panel):
    daemon = start(FOUR_DIGITS + "groups = lobby\n", verbose=True)
    client.publish("segpanel/group/lobby/page/alarm/set", ALARM, retain=True)
    panel.sync()
    restart(daemon, client, lambda: daemon.configure(FOUR_DIGITS))
    daemon.wait_log(CHECKED)
    assert lit(daemon) == glyphs("9999")


@pytest.mark.parametrize("between", ["nothing", "reload", "restart"])
def test_under_a_wildcard_only_the_values_own_topic_clears_it(start, client, panel, between):
    layout = (FOUR_DIGITS + "led.alarm = front:4.a\n" + WILDCARD
              + "[led front/alarm]\ntopic = alarm/#\nmap = *=on\n")
    daemon = start(layout)
    panel.apply("display", "1")
    client.publish("alarm/a", "7", retain=True)
    client.publish("alarm/b", "8", retain=True)
    panel.sync()
    if between == "reload":
        reload(daemon, layout)
    elif between == "restart":
        restart(daemon, client)
    for deleted, left in [("alarm/a", ("8", "on")), ("alarm/b", ("1", "off"))]:
        client.publish(deleted, "", retain=True)
        panel.sync()
        assert (panel.segments, panel.frame["leds"]["alarm"]) == (glyphs(left[0]), left[1])


def test_nor_does_another_topic_that_is_deleted_during_an_outage(start, client, panel):
    daemon = start(FOUR_DIGITS + WILDCARD, verbose=True)
    client.publish("alarm/a", "7", retain=True)
    client.publish("alarm/b", "8", retain=True)
    panel.sync()
    restart(daemon, client, lambda: client.publish("alarm/a", "", retain=True))
    daemon.wait_log(CHECKED)
    panel.sync()
    assert lit(daemon) == glyphs("8") and "was deleted" not in daemon.log


def test_a_value_that_returns_to_a_deleted_topic_is_new(start, client, panel):
    daemon = start(FOUR_DIGITS + WILDCARD)
    for topic, payload in [("alarm/a", "7"), ("alarm/b", "8"), ("alarm/a", "")]:
        client.publish(topic, payload, retain=True)
    panel.sync()
    restart(daemon, client, lambda: client.publish("alarm/a", "7", retain=True))
    wait_equal(lambda: lit(daemon), glyphs("7"))

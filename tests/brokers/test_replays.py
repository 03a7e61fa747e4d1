"""What a person sees after the broker has replayed its retained messages."""

import signal

import pytest

from support.daemon import FOUR_DIGITS
from support.lifecycle import reload
from support.models import glyphs, lit
from support.roots import side_by_side
from support.waiting import wait_equal, wait_until


def retain_all(site, payloads):
    """In order, but without waiting for each acknowledgement."""
    for topic, payload in payloads.items():
        sending = site.client.paho.publish(topic, payload, qos=1, retain=True)
    wait_until(sending.is_published, "the broker to take them")


@pytest.mark.parametrize("how", ["reconnect", "restart"])
def test_a_value_that_returns_during_an_outage_is_shown(site, how):
    door = f"{site.prefix}-door"
    daemon = site.start(FOUR_DIGITS + f"[page front/door]\ntopic = {door}\n")
    for value in "1", "0":
        site.client.publish(door, value, retain=True)
        wait_equal(lambda: lit(daemon), glyphs(value))
    site.interrupt(daemon, how, lambda: site.client.publish(door, "1", retain=True))
    wait_equal(lambda: lit(daemon), glyphs("1"))


@pytest.mark.parametrize("how", ["reconnect", "restart", "reload"])
def test_300_old_values_replace_no_live_one_on_two_pages(site, how):
    sensors = f"{site.prefix}-s"
    retain_all(site, {f"{sensors}/{number}": str(number) for number in range(300)})
    daemon = site.start(FOUR_DIGITS + "rotate = no\n" + "".join(
        f"[page front/{name}]\ntopic = {sensors}/+\n" for name in "ab"))
    wait_until(lambda: site.stats()["messages"] > 300, "the old values")
    site.client.publish(f"{sensors}/live", "7777")
    wait_equal(lambda: lit(daemon), glyphs("7777"))
    before = 0 if how == "restart" else site.stats()["messages"]
    site.interrupt(daemon, how)
    wait_until(lambda: site.stats()["messages"] > before + 300, "the replays")
    site.panel.sync()
    assert (lit(daemon), site.panel.errors) == (glyphs("7777"), [])


def test_more_topics_than_a_panel_remembers_are_reported_once_and_replace_nothing(site):
    sensors = f"{site.prefix}-s"
    retain_all(site, {f"{sensors}/{number}": str(number) for number in range(600)})
    daemon = site.start(FOUR_DIGITS + f"[page front/a]\ntopic = {sensors}/+\n")
    wait_until(lambda: site.stats()["messages"] > 600, "the old values")
    site.client.publish(f"{sensors}/300", "", retain=True)
    site.client.publish(f"{sensors}/live", "7777")
    wait_equal(lambda: lit(daemon), glyphs("7777"))
    before = site.stats()["messages"]
    site.interrupt(daemon, "reconnect")
    wait_until(lambda: site.stats()["messages"] > before + 599, "the replays")
    site.panel.sync()
    assert lit(daemon) == glyphs("7777")
    (error,) = site.panel.errors
    assert "remembers only 512 topics" in error["error"]


@pytest.mark.parametrize("verbose", [False, True], ids=["quiet", "-v"])
def test_one_panel_makes_at_most_ten_subscriptions(site, odd, verbose):
    site.announces = True
    site.start(port=odd.port, verbose=verbose)
    site.stats()
    site.panel.sync()
    assert len(odd.subscribed) <= 10
    assert {name.replace(site.node, "NODE") for name, _qos in odd.subscribed} == {
        "NODE/+/set", "NODE/+/+/set", "NODE/+/+/+/set", "NODE/+/display", "NODE/+/+/set/", "NODE/+",
        f"{site.discovery}/status"}


# nats-server may drop a message while a client swaps one filter for another that matches it.
@pytest.mark.parametrize("broker", side_by_side(["mosquitto", "aedes"]), indirect=True)
def test_a_reload_that_changes_overlapping_filters_loses_no_command(site):
    layouts = [FOUR_DIGITS + f"[page front/w]\ntopic = {site.prefix}/+/+/#\nmatch = a=1\n",
               FOUR_DIGITS]
    daemon = site.start()
    sent = []
    for turn in range(10):
        daemon.configure(site.layout(layouts[turn % 2]))
        for step in range(200):
            sent.append(f"{turn}.{step}")
            sending = site.client.paho.publish(f"{site.panel.topic}/ping/set", sent[-1], qos=1)
            if step == 20:
                daemon.process.send_signal(signal.SIGHUP)
            wait_until(sending.is_published, "the broker to take it")
        daemon.wait_log("reloaded", turn + 1)
    wait_equal(lambda: set(sent) - {m.text for m in site.client.on(f"{site.panel.topic}/pong")},
               set())


def test_overlapping_filters_run_an_action_once(site):
    daemon = site.start()
    reload(daemon, site.layout(FOUR_DIGITS + f"[page front/w]\ntopic = {site.prefix}/+/+/#\n"))
    site.interrupt(daemon, "reconnect")
    site.panel.send("display", "1")
    for is_on in False, True, False:
        site.panel.send("power", "toggle")
        site.panel.sync()
        assert any(lit(daemon)) == is_on

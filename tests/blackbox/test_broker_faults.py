"""The broker is away, slow, silent or contested, and the panel carries on."""

import pytest

from support.broker import Broker
from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.lookup import Lookup
from support.models import glyphs, lit
from support.proxy import Proxy
from support.waiting import wait_equal, wait_until

CLOCK = FOUR_DIGITS + "[page front/time]\nclock = %M%S\n"
PATIENT = "key_max_age = 600s"


def wait_online(client):
    wait_equal(lambda: client.last("segpanel/test/status"), "online")


def tap(daemon, *keys):
    """Tap keys, and wait until the daemon has read them from the chip."""
    read = daemon.chip()["keys_reported"]
    for key in keys:
        daemon.sim(f"front key {key} tap")
    wait_equal(lambda: daemon.chip()["keys_reported"], read + len(keys))


def assert_clock_ticks(daemon):
    wait_until(lambda: any(lit(daemon)), "the clock")
    shown = lit(daemon)
    wait_until(lambda: lit(daemon) != shown, "a tick")


def test_a_broker_that_is_down_at_boot(broker, launch, connect):
    broker.stop()
    daemon = launch(CLOCK)
    assert_clock_ticks(daemon)
    daemon.wait_log("Connection refused")
    assert_clock_ticks(daemon)
    broker.start()
    wait_online(connect())
    assert daemon.log.count("cannot connect") == 1


@pytest.mark.parametrize("order, logged", [
    ("fail", "name lookup failed"), ("hang", "warning: still waiting for the name lookup"),
])
def test_clock_and_keys_outlive_a_bad_name_lookup(tmp_path, launch, client, order, logged):
    lookup = Lookup(tmp_path, order)
    daemon = launch(CLOCK, host="broker.test", mqtt=PATIENT, environment=lookup.environment)
    daemon.wait_log(logged)
    assert_clock_ticks(daemon)
    tap(daemon, "k3", "k1", "k2")
    lookup.set("work")
    keys = client.wait_count("segpanel/test/front/key/+", 3)
    assert [key.json["key"] for key in keys] == ["k3", "k1", "k2"]


def test_a_broker_that_restarts_empty_gets_everything_again(broker, start, client, connect):
    daemon = start()
    Panel(client).apply("display", "12")
    broker.stop()
    broker.start()
    client = connect()
    wait_online(client)
    panel = Panel(client)
    wait_equal(lambda: (panel.availability, panel.segments), ("online", glyphs("12")))
    assert panel.state["text"] == "12"
    assert client.wait_count("segpanel/test/info")[0].json["panels"]["front"]["digits"] == 4
    panel.apply("display", "34")
    assert lit(daemon) == glyphs("34")


def test_a_connection_that_goes_silent_is_replaced(start, client, proxy):
    daemon = start(port=proxy.port, mqtt="keepalive = 5s")
    proxy.silence()
    daemon.wait_log("lost the broker: it went silent")
    proxy.resume()
    daemon.wait_log("connected to", 2)
    wait_until(lambda: [m.text for m in client.on("segpanel/test/status")].count("online") == 2,
               "the second online")
    Panel(client).apply("display", "1")
    assert client.last("segpanel/test/status") == "online"


def test_a_press_stuck_in_a_silent_connection_never_arrives_late(start, client, proxy):
    daemon = start(port=proxy.port, mqtt="key_max_age = 1s")
    Panel(client).sync()
    proxy.silence()
    tap(daemon, "k1")
    daemon.wait_log("did not acknowledge a key event")
    proxy.resume()
    assert client.wait_count("segpanel/test/stats", 2)[-1].json["dropped_keys"] == 1
    tap(daemon, "k2")
    assert client.wait_count("segpanel/test/front/key/+")[0].json["key"] == "k2"


def test_presses_older_than_key_max_age_are_dropped_and_counted(launch, client, proxy):
    proxy.silence()
    daemon = launch(port=proxy.port, mqtt="key_max_age = 50ms")
    tap(daemon, "k1")
    daemon.wait_log("dropping key events")
    proxy.resume()
    assert client.wait_count("segpanel/test/stats")[0].json["dropped_keys"] == 1
    daemon.wait_log("connected to")
    tap(daemon, "k2")
    (event,) = client.wait_count("segpanel/test/front/key/+")
    assert (event.json["key"], event.json["seq"]) == ("k2", 2)


def test_a_long_backlog_of_presses_keeps_its_order(launch, client, proxy):
    proxy.silence()
    daemon = launch(port=proxy.port, mqtt=PATIENT)
    keys = [f"k{1 + i * 7 % 24}" for i in range(100)]
    tap(daemon, *keys)
    proxy.resume()
    events = [message.json for message in client.wait_count("segpanel/test/front/key/+", 100)]
    assert [event["key"] for event in events] == keys
    assert [event["seq"] for event in events] == list(range(1, 101))


@pytest.mark.parametrize("answer", ["refuse", "hang up"])
def test_it_falls_back_to_mqtt_311(start, client, proxy, answer):
    proxy.mqtt5 = answer
    daemon = start(port=proxy.port)
    Panel(client).apply("display", "311")
    assert lit(daemon) == glyphs("311")
    assert "with MQTT 3.1.1" in daemon.log and "cannot connect" not in daemon.log


def test_a_broker_that_only_hung_keeps_mqtt5(launch, client, proxy):
    """It wakes while the daemon, having had no answer to MQTT 5, is trying 3.1.1."""
    proxy.silence()
    daemon = launch(port=proxy.port)
    wait_until(lambda: proxy.accepted >= 2, "the second login")
    proxy.resume()
    daemon.wait_log("connected to")
    assert "with MQTT 5" in daemon.log
    wait_online(client)


def test_a_broker_that_hung_up_once_keeps_mqtt5(start, proxy):
    """The outage ends between the login with MQTT 5 and the one with 3.1.1."""
    proxy.mqtt5 = "hang up once"
    assert "with MQTT 5" in start(port=proxy.port).log


def test_a_huge_retained_message_is_stopped_at_the_broker(start, client, connect):
    sender = connect(topics=["nothing"])
    client.paho.unsubscribe("#")
    client.paho.subscribe([(f"segpanel/test/{path}", 1) for path in ("+", "+/+")])
    sender.publish("segpanel/test/front/display/set", "8" * 20_000_000, retain=True)
    daemon = start()
    panel = Panel(client)
    panel.apply("display", "1")
    assert "with MQTT 5" in daemon.log and panel.errors == []
    assert "4 KiB" in panel.refusal("display", "8" * 100_000)


def test_a_broker_that_hangs_up_after_the_login_is_logged_once(tmp_path, launch, cleanup):
    strict = Broker(tmp_path, "allow_anonymous true\nmax_packet_size 500")
    cleanup.callback(strict.stop)
    proxy = Proxy(strict.start().port, mqtt5="refuse")
    cleanup.callback(proxy.close)
    daemon = launch(port=proxy.port)
    wait_until(lambda: proxy.accepted >= 8, "four attempts")
    assert daemon.log.count("max_packet_size") == daemon.log.count("warning") == 1


class SilentAfterLogin(Proxy):
    """Passes the login and the broker's answer, and then nothing."""

    def _pump(self, client, server):
        server.sendall(client.recv(4096))
        client.sendall(server.recv(4096))
        while client.recv(4096):
            pass


def test_silence_after_the_login_is_not_blamed_on_the_acl(broker, launch, cleanup):
    proxy = SilentAfterLogin(broker.port)
    cleanup.callback(proxy.close)
    daemon = launch(port=proxy.port, mqtt="keepalive = 5s")
    daemon.wait_log("just after the login: it went silent; check the network")
    assert "ACL" not in daemon.log


def test_an_old_info_from_a_broker_that_lost_power_is_no_duplicate_node(start, client, proxy):
    info = "segpanel/test/info"
    daemon = start(port=proxy.port)
    old = client.last(info)
    daemon.stop()
    daemon.start().wait_log("connected to")
    proxy.unplug()
    daemon.wait_log("lost the broker")
    client.publish(info, old, retain=True)
    proxy.plug_in()
    daemon.wait_log("connected to", 2)
    Panel(client).sync()
    assert "another daemon" not in daemon.log


def test_two_daemons_with_one_name_say_so(start, launch):
    first = start()
    second = launch()
    for daemon in first, second:
        daemon.wait_log("another daemon is using the node name test")


def test_a_restart_is_not_mistaken_for_a_duplicate_node(start, client):
    daemon = start()
    daemon.stop()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    daemon.start()
    wait_online(client)
    Panel(client).sync()
    assert "another daemon" not in daemon.log


def test_it_stops_while_a_lookup_hangs(tmp_path, launch):
    daemon = launch(host="broker.test", environment=Lookup(tmp_path, "hang").environment)
    daemon.wait_log("hangs")
    daemon.stop()


def test_it_stops_while_the_broker_does_not_answer_the_login(launch, proxy):
    proxy.silence()
    daemon = launch(port=proxy.port)
    wait_until(lambda: proxy.accepted, "the connection")
    daemon.stop()
    assert "did not answer" not in daemon.log


def test_it_stops_on_a_silent_connection_and_leaves_the_will_in_force(start, client, proxy):
    daemon = start(port=proxy.port)
    proxy.silence()
    daemon.stop()
    proxy.resume()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")

"""SIGHUP applies a good file whole, a bad one not at all, and disturbs only what changed."""

from contextlib import suppress
from pathlib import Path

from support.broker import Broker
from support.client import Client, Panel
from support.lifecycle import reload
from support.models import glyphs, lit, panel_on
from support.waiting import wait_equal, wait_until

STILL = "refresh = 3600s"
FRONT = panel_on("zlg72128", chip=STILL)
SIDE = panel_on("fzh100", "side")


def retained_topics(connect):
    client = connect()
    client.publish("end-of-retained", "1")
    client.wait_count("end-of-retained")
    return {message.topic for message in client.messages if message.retained}


def test_a_bad_file_keeps_the_running_layout(start, client):
    daemon = start(FRONT)
    panel = Panel(client)
    panel.apply("display", "12")
    reload(daemon, FRONT + SIDE + "colour = red\n", "keeping the running configuration")
    assert f"{daemon.config_path}:" in daemon.log and "colour" in daemon.log
    assert lit(daemon) == glyphs("12")
    panel.apply("display", "34")
    assert lit(daemon) == glyphs("34")


def test_an_unchanged_panel_is_undisturbed(start, client):
    daemon = start(FRONT)
    panel = Panel(client)
    panel.apply("notify", {"text": "8888", "hold": True})
    daemon.sim("front key f0 down")
    client.wait_count("segpanel/test/front/key/f0")
    writes = daemon.chip()["writes"]

    reload(daemon, SIDE + FRONT)
    Panel(client, "side").apply("display", "7")
    assert lit(daemon, "side") == glyphs("7")
    assert (lit(daemon), daemon.chip()["writes"]) == (glyphs("8888"), writes)
    daemon.sim("front key k1 tap")
    assert client.wait_count("segpanel/test/front/key/k1")[0].json["modifiers"] == ["f0"]
    assert [m.text for m in client.on("segpanel/test/status")] == ["online"]
    assert list(client.on("segpanel/test/info")[-1].json["panels"]) == ["side", "front"]


def test_a_rewired_panel_keeps_its_content(start, client):
    daemon = start(FRONT)
    Panel(client).apply("display", "1234")
    reload(daemon, FRONT.replace("0-3", "3-0").replace("i2c-1", "i2c-5"))
    wait_equal(lambda: lit(daemon), glyphs("4321"))
    daemon.sim("front key k1 tap")
    client.wait_count("segpanel/test/front/key/k1")


def test_digits_that_no_panel_shows_any_more_go_dark(start, client):
    daemon = start(FRONT + SIDE)
    Panel(client).apply("display", "1234")
    reload(daemon, FRONT[:FRONT.index("[panel")] + SIDE)
    wait_equal(lambda: lit(daemon), glyphs(""))


def test_a_removed_panels_topics_are_cleared(start, client, connect):
    daemon = start(FRONT + SIDE)
    Panel(client, "side").sync()
    assert any("side" in topic for topic in retained_topics(connect))
    reload(daemon, FRONT)
    wait_equal(lambda: [topic for topic in retained_topics(connect) if "side" in topic], [])
    assert "segpanel/test/front/state" in retained_topics(connect)


def test_so_are_those_of_a_panel_removed_between_runs(start, client, connect):
    daemon = start(FRONT + SIDE)
    Panel(client, "side").sync()
    daemon.stop()
    daemon.configure(FRONT)
    daemon.start()
    wait_equal(lambda: [topic for topic in retained_topics(connect) if "side" in topic], [])


def test_groups_and_followed_topics_come_and_go(start, client):
    daemon = start(FRONT + "groups = old\n")
    client.publish("garden/t", "9", retain=True)
    reload(daemon, FRONT + "groups = new\n[page front/out]\ntopic = garden/t\n")
    wait_equal(lambda: lit(daemon), glyphs("9"))
    client.publish("segpanel/group/new/blank/set", "[0]")
    client.publish("segpanel/group/old/blank/set", "[1]")
    panel = Panel(client)
    panel.sync()
    assert panel.state["blank"] == [0]


def test_a_page_or_led_that_comes_back_takes_its_retained_value_again(start, client):
    extras = "led.alarm = front:4.a\n[page front/out]\ntopic = garden/t\n"
    client.publish("garden/t", "9", retain=True)
    Panel(client).send("led/alarm", "on", retain=True)
    daemon = start(FRONT + extras)
    for layout, shown in (FRONT + extras, [*glyphs("9"), 1]), (FRONT, [0] * 5), \
                         (FRONT + extras, [*glyphs("9"), 1]):
        reload(daemon, layout)
        wait_equal(lambda: daemon.chip()["lit"][:5], shown)


def test_a_renamed_node_leaves_nothing_behind(start, client, connect):
    daemon = start(FRONT)
    Panel(client).apply("display", "12")
    daemon.node = "renamed"
    reload(daemon, FRONT)
    wait_equal(lambda: Panel(client, node="segpanel/renamed").segments, glyphs("12"))
    assert [topic for topic in retained_topics(connect) if "test" in topic] == []
    assert "another daemon" not in daemon.log


def test_a_new_broker_is_used(tmp_path, start, client, cleanup):
    daemon = start(FRONT)
    Panel(client).apply("display", "12")
    other = Broker(tmp_path)
    cleanup.callback(other.stop)
    daemon.port = other.start().port
    reload(daemon, FRONT)
    other_client = Client(other.port)
    cleanup.callback(other_client.close)
    wait_equal(lambda: Panel(other_client).segments, glyphs("12"))
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")


def bus_threads(daemon):
    def is_bus(task):
        with suppress(OSError):  # another thread may just have ended
            return (task / "comm").read_text() == "segpanel-bus\n"

    return set(filter(is_bus, Path(f"/proc/{daemon.process.pid}/task").iterdir()))


def test_a_reload_waits_for_a_bus_that_frees_itself(start, client):
    daemon = start(FRONT + SIDE)
    daemon.sim("front timeout 1000")
    Panel(client).send("display", "1")
    wait_until(lambda: daemon.sim("front dump")["blocked"], "a blocked access")
    reload(daemon, FRONT + SIDE.replace("[panel side", "[panel door"))
    Panel(client, "door").apply("display", "7")
    assert lit(daemon, "side") == glyphs("7")


def test_a_blocked_bus_refuses_the_reload_and_the_rest_run_on(start, client):
    daemon = start(FRONT + SIDE)
    Panel(client).sync()
    daemon.sim("front timeout 600000")
    Panel(client).send("display", "1")
    wait_until(lambda: daemon.sim("front dump")["blocked"], "a blocked access")
    daemon.sim("side key k1 down")
    client.wait_count("segpanel/test/side/key/k1", 2)  # `long`: it has been blocked for a second
    threads = bus_threads(daemon)
    assert len(threads) == 2
    reload(daemon, FRONT, "bus /dev/i2c-1 is blocked; keeping the running configuration")
    assert bus_threads(daemon) == threads  # a bus that pauses gets a new thread
    Panel(client, "side").apply("display", "7")
    assert lit(daemon, "side") == glyphs("7")
    daemon.sim("front timeout off")
    reload(daemon, FRONT)

"""When devices and entities come and go in Home Assistant."""

import signal
import time

import pytest

from support.broker import Broker
from support.client import Panel
from support.daemon import FOUR_DIGITS
from support.homeassistant import HomeAssistant
from support.keypads import MODELS, start_keypad
from support.lifecycle import reload, restart
from support.waiting import wait_equal, wait_until

CONFIG = "homeassistant/device/segpanel-test-front/config"
LED = "led.alarm = front:11.a\n"
SIDE = "[panel side]\ndigits = front:4-7\n"
OFF = "[homeassistant]\ndiscovery = no\n"


@pytest.fixture
def home(client):
    return HomeAssistant(client)


@pytest.fixture(params=["reload", "restart"])
def reconfigure(request, client):
    def reconfigure(daemon, layout):
        daemon.configure(layout)
        if request.param == "reload":
            daemon.process.send_signal(signal.SIGHUP)
        else:
            restart(daemon, client)

    return reconfigure


def quiesce(client):
    """Each round trip lets the daemon hear, and answer, what it last published."""
    for _ in range(3):
        Panel(client).sync()


def stored(connect):
    """What a Home Assistant that starts now would find."""
    home = HomeAssistant(connect())
    quiesce(home.client)
    return home


def test_one_announcement_on_connecting(start, home, client):
    client.publish("homeassistant/status", "online", retain=True)
    start()
    quiesce(client)
    assert [message.topic for message in home.announcements] == [CONFIG]
    assert home["text.test_front_text"].config["device"]["model"] == "zlg72128"


def test_a_restarted_home_assistant_finds_discovery_and_state(start, client, connect):
    start()
    Panel(client).apply("display", "21.5")
    home = stored(connect)
    (state,) = home.client.on(home["text.test_front_text"].config["state_topic"])
    assert (state.json["text"], state.retained) == ("21.5", True)
    assert [message.retained for message in home.announcements] == [True]

    home.client.publish("homeassistant/status", "offline")
    home.announce_birth()
    quiesce(home.client)
    first, second = home.announcements
    assert second.text == first.text


def test_a_broker_that_lost_everything_is_told_again(start, broker, connect):
    start()
    broker.stop()
    broker.start()
    home = HomeAssistant(connect())
    wait_until(lambda: "text.test_front_text" in home.entities, "the announcement")
    wait_equal(lambda: home.client.last("segpanel/test/front/availability"), "online")


def test_entities_removed_from_the_configuration_disappear(start, home, connect, reconfigure):
    daemon = start(FOUR_DIGITS + LED + "key.ok = front:k5\n")
    before = set(home.entities)
    reconfigure(daemon, FOUR_DIGITS)
    gone = {"switch.test_front_led_alarm", "event.test_front_key_ok"}
    assert gone <= before
    wait_equal(lambda: set(home.entities), before - gone | {"event.test_front_key_k5"})
    quiesce(home.client)

    *_, marked, last = [message.json["components"] for message in home.announcements]
    assert marked == {**last, "led-alarm": {"platform": "switch"}, "key-ok": {"platform": "event"}}
    assert "led-alarm" not in last
    assert len(home.announcements) == 4
    assert stored(connect).announcements[0].json["components"] == last


def test_the_largest_keypad_and_many_leds_are_removed_too(start, home, reconfigure):
    chip = "[chip front]\nmodel = zlg7289\ndevice = /dev/spidev0.0\n"
    panel = "[panel front]\ndigits = front:0\n"
    leds = "".join(f"led.a-fairly-long-name-{digit}{segment} = front:{digit}.{segment}\n"
                   for digit in range(1, 8) for segment in "abcdefg")
    daemon = start(chip + panel + "keys = front\n" + leds)
    count = len(home.entities)
    reconfigure(daemon, chip + panel)
    wait_equal(lambda: len(home.entities), count - 64 - 49)


def test_a_removed_panel_takes_its_device_with_it(start, home, connect, reconfigure):
    daemon = start(FOUR_DIGITS + SIDE)
    before = set(home.entities)
    assert "text.test_side_text" in before
    reconfigure(daemon, FOUR_DIGITS)
    wait_equal(lambda: set(home.entities), {name for name in before if "_side_" not in name})
    assert [message.topic for message in stored(connect).announcements] == [CONFIG]


def test_switching_discovery_off_withdraws_the_devices(start, home, connect, reconfigure):
    daemon = start(FOUR_DIGITS + SIDE)
    assert home.entities
    reconfigure(daemon, FOUR_DIGITS + SIDE + OFF)
    wait_equal(lambda: home.entities, {})
    home.announce_birth()
    assert stored(connect).announcements == []

    reconfigure(daemon, FOUR_DIGITS + SIDE)
    wait_until(lambda: "text.test_side_text" in home.entities, "the devices to return")


def test_with_discovery_off_nothing_is_published_to_home_assistant(start, client):
    start(FOUR_DIGITS + OFF)
    quiesce(client)
    assert client.on("homeassistant/#") == client.on("segpanel/test/counters") == []


def test_another_discovery_prefix(start, client):
    start(FOUR_DIGITS + "[homeassistant]\nprefix = site/ha\n")
    home = HomeAssistant(client, "site/ha")
    home.announce_birth()
    quiesce(client)
    assert len(home.announcements) == 2
    assert client.on("homeassistant/#") == []


def test_a_reload_moves_the_devices_to_a_new_discovery_prefix(start, home, client):
    daemon = start()
    before = set(home.entities)
    daemon.configure(FOUR_DIGITS + "[homeassistant]\nprefix = ha\n")
    daemon.process.send_signal(signal.SIGHUP)
    wait_equal(lambda: (set(home.entities), set(HomeAssistant(client, "ha").entities)),
               (set(), before))


@pytest.mark.parametrize("old", [
    "not JSON", "[]", '{"components": 7}', '{"components": {"a": 1, "b": {"platform": null}}}',
])
def test_a_damaged_old_announcement_is_simply_replaced(start, client, connect, old):
    client.publish(CONFIG, old, retain=True)
    start()
    assert "text.test_front_text" in stored(connect).entities
    assert len(client.on(CONFIG)) == 2


@pytest.mark.parametrize("wiring", MODELS)
def test_each_key_is_announced_with_the_types_that_it_sends(start, home, client, wiring):
    start_keypad(start, wiring)
    keys = {name.split("_key_")[1]: entity.config for name, entity in home.entities.items()
            if "_key_" in name}
    offered = client.wait_count("segpanel/test/info")[-1].json["panels"]["front"]["keys"]
    assert {name: key["event_types"] for name, key in keys.items()} == offered
    assert [name for name, key in keys.items() if key.get("enabled_by_default", True)] == ["ok"]


def test_ids_never_collide(launch, home):
    places = [("segpanel", "a-b", "c"), ("segpanel", "a", "b-c"), ("segpanel", "a_b", "c"),
              ("segpanel", "a_2db", "c"), ("x/y", "a", "c"), ("x", "y-a", "c"), ("x-y", "a", "c")]
    for prefix, node, panel in places:
        launch(f"[chip {panel}]\nmodel = fzh100\ndevice = /dev/spidev0.0",
               node=node, mqtt=f"prefix = {prefix}")
    wait_equal(lambda: len({message.topic for message in home.announcements}), len(places))
    identifiers = {e.config["device"]["identifiers"][0] for e in home.entities.values()}
    assert len(identifiers) == len(places)


def test_a_storm_of_births_gets_one_answer_a_second(start, home, client):
    start()
    began = time.monotonic()
    for _ in range(200):
        home.announce_birth(qos=0)
    quiesce(client)
    # The last birth is answered too: it may come from a Home Assistant that missed the first.
    client.wait_count(CONFIG, 3)
    assert len(home.announcements) <= 2 + time.monotonic() - began


def test_the_counters_are_retained_for_as_long_as_the_devices(start, connect, reconfigure):
    daemon = start()
    (counters,) = stored(connect).client.on("segpanel/test/counters")
    assert counters.retained and counters.json["bus_errors"] == 0
    reconfigure(daemon, FOUR_DIGITS + OFF)
    wait_equal(lambda: stored(connect).client.on("segpanel/test/counters"), [])


def test_nothing_unretained_is_sent_just_behind_the_counters(start, client, home):
    """aedes would skip them, and Home Assistant's sensors would stand still."""
    start()
    home.announce_birth(qos=0)
    client.wait_count(CONFIG, 2)
    topics = [message.topic for message in client.messages]
    assert [after for topic, after in zip(topics, topics[1:])
            if topic == "segpanel/test/counters"] == ["segpanel/test/info", CONFIG]


def test_every_optional_entity_can_be_removed(start, home, reconfigure):
    chip = "[chip front]\nmodel = fzh100\ndevice = /dev/spidev0.0\n[panel front]\n"
    daemon = start(chip + "digits = front:0-3\nkeys = front\nled.a = front:3.dp\n"
                   "[entry front]\nkeys = k1:1\nsubmit = k2\n[page front/a]\ntext = a\n")
    reconfigure(daemon, chip + "key.ok = front:k5\n")
    wait_equal(lambda: {name for name, entity in home.entities.items()
                        if "entity_category" not in entity.config or "lamp" in name},
               {"event.test_front_key_ok"})


def test_a_restart_moves_the_devices_to_a_new_discovery_prefix(start, home, client):
    daemon = start()
    before = set(home.entities)
    daemon.stop()
    daemon.configure(FOUR_DIGITS + "[homeassistant]\nprefix = ha\n")
    daemon.start()
    wait_equal(lambda: (set(home.entities), set(HomeAssistant(client, "ha").entities)),
               (set(), before))


def test_what_version_0_1_0_announced_is_removed(start, home, client):
    client.publish("segpanel/test/info", {"version": "0.1.0", "instance": "5f0c", "panels": {
        "front": {"keys": {"bell": ["press"], "k2": []}, "leds": ["alarm"], "entry": True},
        "side": {}}}, retain=True)
    start()
    assert client.wait_count("homeassistant/device/segpanel-test-side/config")[0].text == ""
    marked = client.wait_count(CONFIG, 3)[1].json["components"]
    assert {name: c for name, c in marked.items() if len(c) == 1} == {
        "key-bell": {"platform": "event"}, "led-alarm": {"platform": "switch"},
        "entry": {"platform": "event"}}


@pytest.mark.parametrize("old", [
    {"discovery": "a/#", "panels": {"front": {}}}, {"discovery": 7, "panels": {"side": {}}},
    {"discovery": None, "panels": {"side": {}}}, {"panels": [1]}, [],
    {"panels": {"front": {"keys": [1], "leds": [1, None], "abilities": [{}], "entry": 1}}},
    {"panels": {"front": {"values": [1]}}},
    {"panels": {"front": {"values": {"a": 1, "b": {"kind": 7}, "c": {"kind": "dial"}}}}},
])
def test_an_old_info_that_is_damaged_or_without_discovery_removes_nothing(start, client, old):
    client.publish("segpanel/test/info", old, retain=True)
    start()
    quiesce(client)
    assert [message.topic for message in client.on("+/device/#")] == [CONFIG]


def test_with_discovery_off_the_daemon_keeps_to_its_own_prefix(launch, connect, tmp_path, cleanup):
    broker = Broker(tmp_path, "allow_anonymous true\nlog_type all")
    cleanup.callback(broker.stop)
    client = connect(port=broker.start().port)
    daemon = launch(FOUR_DIGITS + SIDE + OFF, port=broker.port)
    client.wait_count("segpanel/test/status")
    daemon.stop()
    daemon.configure(FOUR_DIGITS + OFF)
    daemon.start()
    wait_equal(lambda: client.last("segpanel/test/side/state"), "")
    quiesce(client)
    log = broker.log_path.read_text()
    assert "segpanel/test/+/set" in log and "homeassistant" not in log


def test_only_values_that_people_change_are_announced_and_they_alter_nothing_else(start, client):
    daemon = start()
    plain = client.wait_count(CONFIG)[0].json
    reload(daemon, FOUR_DIGITS + "[value front/a]\ntopic = t\n[value front/text]\ninitial = 1\n")
    announced = client.wait_count(CONFIG, 2)[1].json
    assert announced["components"].pop("number-text")["unique_id"].endswith("-front-number-text")
    assert announced == plain


def test_the_most_timers_are_announced_and_removed(start, home, reconfigure):
    timers = "".join(f"[value front/a_fairly_long_name_{n}]\ntimer = down\n" for n in range(256))
    daemon = start(FOUR_DIGITS + timers)
    count = len(home.entities)
    reconfigure(daemon, FOUR_DIGITS)
    wait_equal(lambda: len(home.entities), count - 256 * 6)


def test_values_are_repeated_after_an_announcement_but_not_a_running_timer(start, home, client):
    """Its `value` would be out of date."""
    start(FOUR_DIGITS + "[value front/tea]\ntimer = down\ninitial = 1h\n"
          "[value front/count]\ninitial = 7\n")
    Panel(client).apply("value/tea", "start")
    count, tea = "segpanel/test/front/value/count", "segpanel/test/front/value/tea"
    counts, teas = client.on(count), client.on(tea)
    home.announce_birth()
    assert client.wait_count(count, len(counts) + 1)[-1].json == {"value": 7}
    quiesce(client)
    assert client.on(tea) == teas

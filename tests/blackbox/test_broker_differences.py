"""Brokers that do only what MQTT promises, or that have limits."""

import json
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from support.broker import Broker
from support.client import Client, Panel, answer_pings
from support.ctl import FORBIDDEN, NO_BROKER, Ctl
from support.daemon import FOUR_DIGITS
from support.models import glyphs, lit, panel_on
from support.odd_broker import OddBroker
from support.paths import SEGPANELD
from support.proxy import Proxy
from support.waiting import PATIENCE, wait_equal, wait_until

STATUS, PROBLEM = "segpanel/test/status", "segpanel/test/front/problem"
HELD = {"text": "8888", "hold": True}


@pytest.fixture(params=[None, "refuse"], ids=["mqtt5", "mqtt311"])
def mqtt5(request):
    return request.param


@pytest.fixture
def odd(broker, cleanup):
    odd = OddBroker(broker.port)
    cleanup.callback(odd.close)
    return odd


@pytest.fixture
def limited(tmp_path, cleanup):
    """Makes a mosquitto with more settings, a proxy before it, and a client of it."""

    def limited(settings, mqtt5=None):
        broker = Broker(tmp_path, f"allow_anonymous true\n{settings}").start()
        cleanup.callback(broker.stop)
        proxy = Proxy(broker.port, mqtt5)
        cleanup.callback(proxy.close)
        client = Client(broker.port, keepalive=10)
        cleanup.callback(client.close)
        return proxy, client

    return limited


def test_a_broker_that_never_answers_an_mqtt5_login_gets_the_older_one(start, odd):
    odd.mqtt5 = "ignore"
    daemon = start(port=odd.port)
    Ctl.on_port(odd.port).output("show", "front", "12")
    assert lit(daemon) == glyphs("12")


def test_segpanelctl_waits_for_retained_messages_that_come_late(start, odd, mqtt5):
    for node in "a", "b":
        start(FOUR_DIGITS + "groups = all\n", node=node)
    odd.mqtt5, odd.replay_delay = mqtt5, 0.3
    ctl = Ctl.on_port(odd.port)
    assert len(ctl.json("show", "group/all", "12")) == 2
    ctl.output("show", "b/front", "34")
    assert [(entry["panel"], entry["status"], entry["state"]["text"])
            for entry in ctl.json("list")] == [("a/front", "online", "12"),
                                               ("b/front", "online", "34")]


def test_segpanelctl_lists_a_fleet_that_overflows_the_brokers_queue(client, odd):
    filler = "x" * 100
    retained = {"status": "online", "info": {"panels": {"p": {"digits": 4}}, "x": filler},
                "p/availability": "online", "p/state": {"text": filler}, "p/frame": {"x": filler}}
    for number in range(300):
        for leaf, value in retained.items():
            payload = value if isinstance(value, str) else json.dumps(value)
            client.paho.publish(f"segpanel/n{number}/{leaf}", payload, retain=True)
    client.publish("done")
    answer_pings(client, "segpanel/+/p/ping/set")
    odd.queue_bytes = 15000
    assert [(entry["panel"], entry["status"], entry["state"], entry["frame"])
            for entry in Ctl.on_port(odd.port).json("list")] == [
        (f"n{number}/p", "online", {"text": filler}, {"x": filler}) for number in range(300)
    ]


def test_a_removed_panel_is_cleared_though_the_old_info_comes_late(start, client, odd, mqtt5):
    def left_of_back():
        return [topic for topic, text in list(client.latest.items()) if text and "back" in topic]

    odd.mqtt5, odd.replay_delay = mqtt5, 0.4
    daemon = start(FOUR_DIGITS + panel_on("zlg7290", "back"), port=odd.port)
    wait_until(lambda: any(topic.endswith("/config") for topic in left_of_back()), "its device")
    daemon.stop()
    daemon.configure(FOUR_DIGITS)
    daemon.start()
    wait_equal(left_of_back, [])
    assert "another daemon" not in daemon.log


def test_a_refused_subscription_is_named_and_tried_again(start, client, odd, mqtt5):
    odd.mqtt5 = mqtt5
    odd.judge = lambda _filter, qos: "refuse" if qos else "grant"
    daemon = start(port=odd.port)
    problem = wait_until(lambda: client.last(PROBLEM), "the problem")
    assert "refused the subscription to segpanel/test/" in problem and "qos = 0" in problem
    assert problem in Ctl.on_port(odd.target_port).output("list", "--timeout", "1")
    odd.judge = lambda _filter, _qos: "grant"
    wait_equal(lambda: client.last(PROBLEM), "")
    Panel(client).apply("display", "12")
    assert lit(daemon) == glyphs("12")
    assert daemon.log.count("refused the subscription") == 1


def test_with_qos_0_only_keys_and_status_use_qos_1(start, client, odd):
    layout = FOUR_DIGITS + "groups = all\n[page front/t]\ntopic = garden/t\n"
    daemon = start(layout, port=odd.port, mqtt="qos = 0")
    daemon.sim("front key k1 tap")
    assert client.wait_count("segpanel/test/front/key/k1")[0].qos == 1
    assert ("garden/t", 0) in odd.subscribed and {qos for _, qos in odd.subscribed} == {0}


def test_a_reload_applies_qos(start, client, odd):
    daemon = start(port=odd.port)
    daemon.mqtt = "qos = 0"
    daemon.configure(FOUR_DIGITS)
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log("connected to", 2)
    assert [qos for name, qos in odd.subscribed if name == "segpanel/test/+/+/set"][-1] == 0


@pytest.mark.parametrize("ids_at_delivery, delay", [(False, 0.05), (False, 0.5), (True, 0.02)])
def test_a_late_replay_runs_no_action(start, client, odd, ids_at_delivery, delay):
    panel = Panel(client)
    panel.send("display", "12", retain=True)
    panel.send("notify", HELD, retain=True)
    odd.replay_delay, odd.ids_at_delivery = delay, ids_at_delivery
    daemon = start(port=odd.port)
    for replays in 1, 2:
        daemon.wait_log("ignored the retained action", replays)
        wait_equal(lambda: lit(daemon), glyphs("12"))
        daemon.wait_log("connected to", replays)
        odd.unplug()
        daemon.wait_log("lost the broker", replays)
        odd.plug_in()
    daemon.wait_log("ignored the retained action", 3)
    panel.send("notify", {**HELD, "text": "1111"})
    wait_equal(lambda: lit(daemon), glyphs("1111"))
    assert glyphs("8888") not in [m.json["segments"] for m in client.on(f"{panel.topic}/frame")]


def test_without_discovery_it_stays_under_its_prefix(start, client, odd):
    odd.judge = lambda name, _qos: "grant" if name.startswith("segpanel/") else "hang up"
    daemon = start("[homeassistant]\ndiscovery = no\n" + FOUR_DIGITS, port=odd.port)
    Panel(client).apply("display", "1")
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_log("reloaded")
    Panel(client).sync()
    assert (odd.accepted, client.on("homeassistant/#")) == (1, [])


def test_a_broker_that_hangs_up_on_a_subscription_is_logged_once(launch, odd):
    odd.judge = lambda name, _qos: "grant" if name.startswith("segpanel/") else "hang up"
    daemon = launch(FOUR_DIGITS + "[page front/t]\ntopic = secret/t\n", port=odd.port)
    wait_until(lambda: odd.accepted >= 3, "three attempts")
    assert daemon.log.count("warning") == daemon.log.count("check the broker's ACL") == 1


def test_no_two_nodes_share_a_client_id(launch, client, odd):
    names = [("a", "b-c"), ("a/b", "c"), ("a-b", "c"), ("a/b", "c-d"), ("a/b/c", "d"),
             ("segpanel", "test")]
    for prefix, node in names:
        launch(port=odd.port, node=node, mqtt=f"prefix = {prefix}").wait_log("connected to")
    assert len(set(odd.client_ids)) == len(odd.client_ids) == len(names)
    assert odd.client_ids[-1] == "segpanel-test"


def test_segpanelctl_needs_no_broker_to_choose_its_client_id(tmp_path, launch, cleanup):
    broker = Broker(tmp_path, "allow_anonymous true\nallow_zero_length_clientid false").start()
    cleanup.callback(broker.stop)
    launch(port=broker.port).wait_log("connected to")
    Ctl.on_port(broker.port).output("show", "front", "1")


@pytest.mark.parametrize("setting", [
    "max_inflight_messages 1", "max_keepalive 10", "upgrade_outgoing_qos true",
    "max_packet_size 1000",
])
def test_a_broker_with_tight_settings_serves_commands_and_keys(limited, launch, setting):
    proxy, client = limited(setting)
    daemon = launch(port=proxy.port)
    wait_equal(lambda: client.last(STATUS), "online")
    Panel(client).apply("display", "12")
    for key in "k1", "k2", "k3":
        daemon.sim(f"front key {key} tap")
    assert [m.json["seq"] for m in client.wait_count("segpanel/test/front/key/+", 3)] == [1, 2, 3]
    assert lit(daemon) == glyphs("12") and "lost the broker" not in daemon.log


def test_the_reason_of_a_disconnect_is_logged(start, odd, tmp_path, cleanup):
    daemon = start(port=odd.port)
    odd.disconnect_code = 0x98
    daemon.wait_log("connected to", 2)
    (line,) = [line for line in daemon.log.splitlines() if "lost the broker" in line]
    assert "Administrative action" in line
    daemon.stop()

    keys = Ctl.on_port(odd.port).background(tmp_path, cleanup, "keys")
    keys.wait_text("waiting for keys")
    odd.disconnect_code = 0x97
    assert keys.finish() == NO_BROKER
    assert "Quota exceeded" in keys.errors


def test_a_message_over_the_brokers_limit_is_named_once(limited, launch):
    """MQTT 3.1.1 has no way to say it."""
    proxy, client = limited("message_size_limit 1000")
    daemon = launch(FOUR_DIGITS + panel_on("zlg7290", "back"), port=proxy.port)
    problem = wait_until(lambda: client.last(PROBLEM), lambda: f"the problem:\n{daemon.log}")
    assert "message_size_limit" in problem and "segpanel/test/info" in problem
    wait_equal(lambda: client.last(STATUS), "online")
    Panel(client).apply("display", "12")
    assert daemon.log.count("message_size_limit") == 1


@pytest.mark.parametrize("setting, remedy", [
    ("retain_available false", "retained messages"), ("max_qos 0", "QoS 1"),
])
def test_a_broker_without_retain_or_qos_1_is_named(tmp_path, launch, cleanup, setting, remedy):
    broker = Broker(tmp_path, f"allow_anonymous true\n{setting}").start()
    cleanup.callback(broker.stop)
    launch(port=broker.port).wait_log(remedy)


def test_every_one_of_1536_retained_topics_arrives(start, client, mqtt5, odd):
    odd.mqtt5 = mqtt5
    panels, pages = [f"p{number}" for number in range(48)], range(32)
    layout = "[homeassistant]\ndiscovery = no\n"
    for number, panel in enumerate(panels):
        layout += (f"[chip {panel}]\nmodel = zlg72128\ndevice = /dev/i2c-{number}\n"
                   f"[panel {panel}]\ndigits = {panel}:0-3\n")
        for page in pages:
            layout += f"[page {panel}/t{page}]\ntopic = t/{panel}/{page}\n"
            sending = client.paho.publish(f"t/{panel}/{page}", "1", qos=1, retain=True)
    wait_until(sending.is_published, "the retained messages")
    start(layout, port=odd.port)

    def messages():
        known = len(client.on("segpanel/test/stats"))
        client.publish("segpanel/test/stats/set")
        requests.append(1)
        return client.wait_count("segpanel/test/stats", known + 1)[-1].json["messages"]

    requests = []
    wait_until(lambda: messages() - len(requests) >= 1536, "1,536 messages")


def test_a_missing_client_certificate_is_logged_once(tmp_path, launch, cleanup):
    certificate, key = tmp_path / "crt", tmp_path / "key"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=b", "-addext",
                    "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key],
                   check=True, capture_output=True)
    broker = Broker(tmp_path, f"allow_anonymous true\ncertfile {certificate}\nkeyfile {key}\n"
                              f"cafile {certificate}\nrequire_certificate true").start()
    cleanup.callback(broker.stop)
    daemon = launch(port=broker.port, mqtt=f"tls = yes\nca_file = {certificate}")
    daemon.sim("front key k1 tap")  # a waiting press makes the attempts come quickly
    wait_until(lambda: broker.log_path.read_text().count("New connection") > 16, "16 attempts")
    assert daemon.log.count("cannot connect") == daemon.log.count("cert_file") == 1


def login_thread_states(process):
    """The letter that /proc gives each login thread: R while it runs, S while it sleeps."""
    lines = [path.read_text() for path in Path(f"/proc/{process.pid}/task").glob("*/stat")]
    return [line.rpartition(") ")[2][0] for line in lines if "(segpanel-login)" in line]


def test_segpanelctl_needs_no_answer_to_a_needless_unsubscribe(start, odd, mqtt5):
    daemon = start()
    odd.mqtt5, odd.answers_unsubscribe = mqtt5, False
    ctl = Ctl.on_port(odd.port)
    ctl.output("show", "front", "12")
    assert [entry["state"]["text"] for entry in ctl.json("status")] == ["12"]
    odd.judge = lambda topic, _qos: "grant" if topic.startswith("segpanel/test/") else "hang up"
    ctl.output("show", "test/front", "34")
    assert lit(daemon) == glyphs("34")


def test_it_sleeps_while_a_tls_port_stays_silent(launch):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        daemon = launch(port=listener.getsockname()[1], mqtt="tls = yes")
        with listener.accept()[0] as connection:
            assert connection.recv(1) == b"\x16"  # the handshake has begun
            wait_equal(lambda: [login_thread_states(daemon.process) for _ in range(20)],
                       [["S"]] * 20)


@pytest.mark.parametrize("prefix, id_start", [("segpanel", "segpanel-"), ("site/a", "site-a-")])
def test_the_tools_pass_a_rule_for_client_ids_that_the_daemon_passes(tmp_path, launch, cleanup,
                                                                     prefix, id_start):
    broker = Broker(tmp_path, f"allow_anonymous true\nclientid_prefixes {id_start}").start()
    cleanup.callback(broker.stop)
    daemon = launch(panel_on("max7219"), port=broker.port, mqtt=f"prefix = {prefix}")
    daemon.wait_log("connected to")
    Ctl.on_port(broker.port).output("--prefix", prefix, "show", "front", "1")
    doctor = subprocess.run([SEGPANELD, "-c", daemon.config_path, "--doctor", "--simulate"],
                            stdin=subprocess.DEVNULL, capture_output=True, text=True,
                            timeout=2 * PATIENCE)
    assert "accepted without a password" in doctor.stdout
    assert "lost the broker" not in daemon.log


def test_a_refused_login_may_be_due_to_the_client_id(tmp_path, launch, cleanup):
    broker = Broker(tmp_path, "allow_anonymous true\nclientid_prefixes other-").start()
    cleanup.callback(broker.stop)
    launch(port=broker.port).wait_log("clientid_prefixes")
    assert "clientid_prefixes" in Ctl.on_port(broker.port).failure(FORBIDDEN, "list")


@pytest.mark.parametrize("limit", [110, 1000])
def test_a_message_that_is_too_large_is_not_blamed_on_the_acl(limited, launch, limit):
    proxy, _ = limited(f"max_packet_size {limit}")
    daemon = launch(port=proxy.port)
    daemon.wait_log("error")
    (line, *_) = [line for line in daemon.log.splitlines() if "error" in line]
    assert "max_packet_size" in line and "ACL" not in line

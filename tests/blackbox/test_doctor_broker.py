"""What segpaneld --doctor says of the broker, and of a service that is already running."""

import re
import subprocess

import pytest

from support.broker import Broker, free_port
from support.client import Panel
from support.doctor import PLAIN, run_doctor
from support.lookup import Lookup
from support.models import glyphs, lit, panel_on
from support.odd_broker import OddBroker
from support.paths import ROOT
from support.waiting import wait_equal

PASSWORD = "s3cret-horse"


@pytest.fixture
def other_broker(tmp_path, cleanup):
    def other_broker(settings):
        broker = Broker(tmp_path, settings)
        cleanup.callback(broker.stop)
        return broker.start().port

    return other_broker


@pytest.fixture
def private_port(tmp_path, other_broker):
    """A broker with the example ACL, and the users test and stranger."""
    path = tmp_path / "passwords"
    path.touch()
    for user in "test", "stranger":
        subprocess.run(["mosquitto_passwd", "-b", path, user, PASSWORD], check=True)
    return other_broker(f"password_file {path}\nacl_file {ROOT}/config/mosquitto.acl")


def test_no_broker(doctor):
    report = doctor(port=free_port())
    report.assert_one_fault("connection", "refused", "start the broker")
    assert report.said("ok", "answer")


def test_a_name_that_is_not_found(doctor, tmp_path):
    report = doctor(host="broker.test", environment=Lookup(tmp_path, "fail").environment)
    report.assert_one_fault("lookup", "", "`host`")


def test_each_member_of_a_cluster_is_checked(doctor):
    report = doctor(host="127.0.0.2, 127.0.0.1")
    report.assert_one_fault("connection", "refused", "start the broker")
    assert "Broker 127.0.0.2" in report.text and report.said("ok", "login")


@pytest.mark.parametrize("setting, cause, remedy", [
    ("retain_available false", "no retained messages", "retain_available true"),
    ("max_qos 0", "only QoS 0", "max_qos 1"),
])
def test_a_broker_that_would_refuse_the_service(doctor, other_broker, setting, cause, remedy):
    report = doctor(port=other_broker(f"allow_anonymous true\n{setting}"))
    report.assert_one_fault("MQTT", cause, remedy)


def test_tls(doctor, other_broker, tmp_path):
    for name in "broker", "other":
        subprocess.run(
            ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1",
             "-nodes", "-keyout", f"{name}.key", "-out", f"{name}.crt", "-subj", "/CN=localhost"],
            cwd=tmp_path, check=True, capture_output=True)
    port = other_broker(f"allow_anonymous true\ncertfile {tmp_path}/broker.crt\n"
                        f"keyfile {tmp_path}/broker.key")

    def trusting(name):
        return doctor(host="localhost", port=port,
                      mqtt=f"tls = yes\nca_file = {tmp_path}/{name}.crt")

    assert trusting("broker").said("ok", "TLS")
    trusting("other").assert_one_fault("TLS", "certificate verify failed", "check")
    trusting("absent").assert_one_fault("files", "absent.crt", "")
    doctor(port=port).assert_one_fault("MQTT", "", "tls")


@pytest.mark.parametrize("login, remedy", [("username = test\npassword = wrong-horse", "password"),
                                           ("", "username")])
def test_a_wrong_or_missing_password(doctor, private_port, login, remedy):
    report = doctor(port=private_port, mqtt=login, flags=("--simulate", "-v", "--trace"))
    report.assert_one_fault("login", "refused the login", remedy)
    assert "horse" not in report.text + report.log


def test_a_password_that_only_root_can_read_is_pointed_out(doctor, private_port):
    report = doctor(port=private_port, mqtt="username = test")
    report.assert_one_fault("login", "no password was sent", "/etc/credstore/mqtt-password")
    assert "run this with sudo" in report.said("note", "login")


def test_the_example_acl_passes_and_the_password_shows_nowhere(doctor, private_port):
    report = doctor(port=private_port, mqtt=f"username = test\npassword = {PASSWORD}",
                    flags=("--simulate", "-v", "--trace"))
    assert report.faults == [] and "with a password" in report.said("ok", "login")
    assert "horse" not in report.text + report.log


def test_an_acl_that_shuts_the_node_out(doctor, private_port):
    report = doctor(port=private_port, mqtt=f"username = stranger\npassword = {PASSWORD}")
    report.assert_one_fault("ACL", "refused a message", "read and write segpanel/test/#")


@pytest.fixture
def odd(broker, cleanup):
    odd = OddBroker(broker.port)
    cleanup.callback(odd.close)
    return odd


# This wildcard also matches commands, so the daemon asks for a wider one that holds both.
WIDENED = PLAIN + "groups = lobby\n[page front/any]\ntopic = +/+/heat/#\n"


@pytest.mark.parametrize("verdict, cause", [("refuse", "refused"), ("hang up", "hung up on")])
def test_a_broker_that_will_not_have_a_widened_filter(doctor, odd, verdict, cause):
    odd.judge = lambda topic, _qos: verdict if topic == "+/+/+/#" else "grant"
    doctor(WIDENED, port=odd.port).assert_one_fault(
        "ACL", f"{cause} a subscription to +/+/+/#", "let this login read it")


def test_followed_topics_with_nothing_on_them_are_pointed_out(doctor, client):
    client.publish("garden/heat", "21.5", retain=True)
    pages = "".join(f"[page front/p{n}]\ntopic = {topic}\n"
                    for n, topic in enumerate(["garden/heat", "garden/haet", "garden/heat"]))
    led = "led.door = front:4.a\n[led front/door]\ntopic = door/open\n"
    report = doctor(PLAIN + led + pages)
    assert report.said("ok", "topic") == "garden/heat has a message"
    assert sorted(re.findall(r"retained on (\S+):", report.text)) == ["door/open", "garden/haet"]


def test_it_says_when_it_leaves_followed_topics_out(doctor):
    report = doctor(PLAIN + "".join(f"[page front/p{n}]\ntopic = t/{n}\n" for n in range(20)))
    assert "only the first 16" in report.said("note", "topic")


def test_a_running_service_is_not_disturbed(start, client):
    daemon = start(panel_on("zlg72128"))
    panel = Panel(client)
    panel.apply("display", "42")
    known = len(client.messages)
    report = run_doctor(daemon.config_path, "--simulate")
    assert report.said("ok", "service") == "segpanel/test is online"
    panel.sync()
    earlier = {message.topic: message.text for message in client.messages[:known]}
    changed = {message.topic.removeprefix("segpanel/test/") for message in client.messages[known:]
               if message.text != earlier.get(message.topic)}
    assert changed - {"stats"} == {"status/doctor", "front/ping/set", "front/pong"}
    assert lit(daemon) == glyphs("42") and daemon.log.count("connected to") == 1
    assert "doctor" not in daemon.log


def test_a_node_of_the_same_name_on_another_machine_is_suspected(doctor, client):
    client.publish("segpanel/test/status", "online", retain=True)
    report = doctor("[chip front]\nboard = max7219-8\ndevice = /dev/full\n", flags=())
    assert "another machine has that name: set another `node`" in report.said("note", "in use")


def test_it_passes_on_the_problem_that_the_service_has(start, client):
    daemon = start(panel_on("zlg72128", chip="refresh = 100ms"))
    daemon.sim("front key-int unwired")
    Panel(client).sync()
    daemon.sim("front key k1 tap")
    wait_equal(lambda: "key_int" in (client.last("segpanel/test/front/problem") or ""), True)
    report = run_doctor(daemon.config_path, "--simulate")
    report.assert_one_fault("service", "key_int GPIO17 did not signal", "check that wire")


def test_text_from_the_broker_cannot_forge_a_line_or_drive_the_terminal(doctor, client):
    client.publish("segpanel/test/status", "online", retain=True)
    client.publish("segpanel/test/front/problem", b"a\n  FAIL  x y\x1b[2J\xc2\x9b\xff", retain=True)
    report = doctor()
    assert report.faults == [("service", "panel front: a   FAIL  x y [2J ÿ")]

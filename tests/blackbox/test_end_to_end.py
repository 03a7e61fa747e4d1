"""The main job, with the stock command-line clients: a command to a chip, and a key back."""

import json
import signal
import socket
import subprocess

import pytest

from support.client import Panel
from support.paths import SEGPANELD
from support.waiting import PATIENCE, wait_equal, wait_until

TWO_CHIPS = """
[chip left]
model = zlg72128b
device = /dev/i2c-1
key_int = GPIO17

[chip right]
model = zlg72128b
device = /dev/i2c-1
address = 0x20
key_int = GPIO17

[panel front]
digits = left:1-0, right:0-1
keys = left, right
"""


def mosquitto_pub(broker, path, payload):
    command = ["mosquitto_pub", "-h", "127.0.0.1", "-p", str(broker.port)]
    subprocess.run([*command, "-t", f"segpanel/test/front/{path}", "-m", payload], check=True)


def test_a_number_reaches_the_display_registers(broker, start):
    daemon = start()
    mosquitto_pub(broker, "display/set", "21.5")
    wait_equal(lambda: daemon.chip()["ram"], [0x00, 0x5B, 0x86, 0x6D] + [0] * 8)


def test_flash_sets_the_chips_mask(broker, start, client):
    daemon = start()
    Panel(client).apply("display", "8888")
    daemon.sim("front log")
    mosquitto_pub(broker, "flash/set", "[0,1]")
    wait_equal(lambda: daemon.chip()["flash"], 0b0011)
    assert {"W 0F 03", "W 0E 00 03"} & set(daemon.sim("front log")["wire"])


def test_a_key_arrives_once_at_mosquitto_sub(broker, start, cleanup):
    daemon = start()
    listener = subprocess.Popen(
        ["mosquitto_sub", "-h", "127.0.0.1", "-p", str(broker.port), "-C", "3", "-W", "60",
         "-t", "segpanel/test/front/key/+", "-t", "segpanel/test/status"],
        stdout=subprocess.PIPE, text=True,
    )
    cleanup.enter_context(listener)
    cleanup.callback(listener.kill)
    assert listener.stdout.readline() == "online\n"
    daemon.sim("front key k5 tap")
    daemon.sim("front key k6 tap")
    events = [json.loads(line) for line in listener.communicate()[0].splitlines()]
    assert [(e["key"], e["event_type"], e["seq"]) for e in events] == [
        ("k5", "press", 1), ("k6", "press", 2)
    ]


def test_with_key_int_the_keys_are_not_polled(start, client):
    daemon = start("[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\nkey_int = GPIO17\n"
                   "refresh = 3600s\n"
                   "[chip polled]\nmodel = zlg72128\ndevice = /dev/i2c-2\n")
    wait_until(lambda: daemon.chip("polled")["reads"] > 10, "polling")
    reads = daemon.chip()["reads"]
    polled = daemon.chip("polled")["reads"]
    wait_until(lambda: daemon.chip("polled")["reads"] > polled + 20, "more polling")
    assert daemon.chip()["reads"] == reads
    daemon.sim("front key k1 tap")
    assert client.wait_count("segpanel/test/front/key/k1")[0].qos == 1


def test_a_panel_spans_two_chips_on_one_bus_and_one_key_int(start, client):
    daemon = start(TWO_CHIPS)
    Panel(client).apply("display", "1234")
    assert daemon.chip("left")["ram"][:2] == [0x5B, 0x06]
    assert daemon.chip("right")["ram"][:2] == [0x4F, 0x66]
    daemon.sim("right key k2 tap")
    daemon.sim("left key k3 tap")
    keys = client.wait_count("segpanel/test/front/key/+", 2)
    assert {key.json["key"] for key in keys} == {"right-k2", "left-k3"}


def test_one_changed_digit_is_one_write_and_no_change_is_none(start, client):
    daemon = start("[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\nkey_int = GPIO17\n"
                   "refresh = 3600s\n[panel front]\ndigits = front:0-3\n")
    panel = Panel(client)
    panel.apply("display", "1234")
    daemon.sim("front log")
    panel.apply("display", "1284")
    panel.apply("display", "1284")
    assert daemon.sim("front log")["wire"] == ["W 12 7F"]


def test_a_bad_payload_is_refused_and_changes_nothing(start, client):
    daemon = start()
    panel = Panel(client)
    panel.apply("display", "42")
    before = panel.state, panel.frame, daemon.chip()["lit"]
    assert "9" in panel.refusal("flash", "[0,9]")
    assert panel.errors[0]["topic"] == "segpanel/test/front/flash/set"
    assert (panel.state, panel.frame, daemon.chip()["lit"]) == before


def test_an_unknown_panel_is_refused_under_its_name(start, client):
    start()
    Panel(client, "frnot").send("display", "1")
    (error,) = client.wait_count("segpanel/test/frnot/error")
    assert 'no panel "frnot"' in error.json["error"]


@pytest.mark.parametrize("path, payload, cause", [
    ("simulate/k99", "tap", 'no key "k99"'),
    ("simulate/k1", "hit", "down, up, tap or hold"),
    ("ping", "x" * 65, "64 bytes"),
])
def test_refusals_of_simulate_and_ping(start, client, path, payload, cause):
    start()
    assert cause in Panel(client).refusal(path, payload)


def test_stats_count_messages_and_refusals(start, client):
    start()
    panel = Panel(client)
    panel.apply("display", "1")
    panel.refusal("power", "maybe")
    client.publish("segpanel/test/stats/set")
    stats = client.wait_count("segpanel/test/stats", 2)[-1].json
    assert stats.pop("uptime") >= 0
    assert stats == {
        "messages": 5, "refusals": 1, "bus_errors": 0, "reconnects": 0, "dropped_keys": 0
    }


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_status_goes_offline_however_the_daemon_ends(start, client, connect, ending):
    getattr(start(), ending)()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    (status,) = connect().wait_count("segpanel/test/status")
    assert (status.text, status.retained) == ("offline", True)


def test_a_missing_device_is_reported_and_never_simulated(tmp_path, broker, client, cleanup):
    config = tmp_path / "segpanel.conf"
    config.write_text(
        f"[daemon]\nnode = test\n[mqtt]\nhost = 127.0.0.1\nport = {broker.port}\n"
        f"[chip front]\nmodel = zlg72128\nbus = i2c\ndevice = {tmp_path}/i2c-1\n"
    )
    daemon = subprocess.Popen([SEGPANELD, "-c", config], stderr=subprocess.PIPE, text=True)
    cleanup.callback(daemon.kill)
    panel = Panel(client)
    wait_equal(lambda: panel.availability, "offline")
    assert "only under segpaneld --simulate" in panel.refusal("simulate/k1", "tap")
    daemon.terminate()
    log = daemon.communicate(timeout=PATIENCE)[1]
    assert daemon.returncode == 0
    assert log.count("chip front is offline") == 1 and f"{tmp_path}/i2c-1" in log


@pytest.mark.parametrize("arguments, status, text", [
    (["--version"], 0, "segpaneld 0."),
    (["--help"], 0, "--identify"),
    (["--frobnicate"], 64, "--help"),
    (["my.conf"], 64, "follows -c"),
    (["--sim-socket", "x"], 64, "need --simulate"),
])
def test_the_command_line(arguments, status, text):
    result = subprocess.run([SEGPANELD, *arguments], capture_output=True, text=True)
    assert result.returncode == status
    assert text in result.stdout + result.stderr


def test_the_log_suits_the_journal_and_cannot_be_forged(tmp_path, broker, client, cleanup):
    config = tmp_path / "segpanel.conf"
    config.write_text(f"[daemon]\nnode = test\n[mqtt]\nhost = 127.0.0.1\nport = {broker.port}\n"
                      "[chip front]\nmodel = zlg72128\ndevice = /dev/i2c-1\n")
    log = cleanup.enter_context((tmp_path / "journal").open("w"))
    identity = (tmp_path / "journal").stat()
    daemon = subprocess.Popen([SEGPANELD, "-c", config, "--simulate"], stderr=log,
                              env={"JOURNAL_STREAM": f"{identity.st_dev}:{identity.st_ino}"})
    cleanup.callback(daemon.kill)
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    Panel(client).refusal("", {"x\n<0>forged\x1b[2J": 1})
    daemon.send_signal(signal.SIGINT)
    assert daemon.wait(PATIENCE) == 0
    text = (tmp_path / "journal").read_text()
    assert {line[:3] for line in text.splitlines()} == {"<4>", "<6>"}
    assert "\x1b" not in text


def test_the_sim_socket_answers_each_line_and_names_mistakes(start):
    daemon = start()
    with socket.socket(socket.AF_UNIX) as control, control.makefile() as replies:
        control.connect(str(daemon.socket_path))
        control.sendall(b"nobody dump\nfront key k1 tap\n")
        assert "nobody" in json.loads(replies.readline())["error"]
        assert json.loads(replies.readline()) == {}

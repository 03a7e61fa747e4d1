"""segpanelctl names the cause and the remedy of a first day's mistakes."""

import json
import subprocess

import pytest

from support.broker import Broker
from support.ctl import CONFIG, FORBIDDEN, NO_PANEL, OFFLINE, REFUSED, USAGE, Ctl
from support.daemon import FOUR_DIGITS
from support.models import glyphs, lit
from support.paths import system_program
from support.waiting import wait_equal, wait_until

PANEL = "segpanel/test/front"
LAYOUT = FOUR_DIGITS + "groups = lobby\nled.alarm = front:11.a\n"


def test_a_login_without_a_password_says_that_none_was_sent(tmp_path, cleanup):
    passwords = tmp_path / "passwords"
    subprocess.run([system_program("mosquitto_passwd"), "-c", "-b", passwords, "hall", "x"],
                   check=True)
    broker = Broker(tmp_path, f"password_file {passwords}").start()
    cleanup.callback(broker.stop)
    config = tmp_path / "segpanel.conf"
    config.write_text(f"[mqtt]\nhost = 127.0.0.1\nport = {broker.port}\nusername = hall\n")
    complaint = Ctl("-c", config).failure(FORBIDDEN, "show", "front", "1")
    assert "no password was sent" in complaint and "--password-file" in complaint


@pytest.mark.parametrize("right, wrong", [
    ("model =", "modle ="), ("zlg72128", "zlg7"), ("[panel front]", "[panle front]"),
    ("[chip front]", "[chip front"), ("digits = front:0-3", "digits"),
    ("state_dir", "state_dri"), ("keys = front", "keys = front\n[nonsense]\nx = 1"),
])
def test_a_typo_outside_the_brokers_settings_does_not_stop_it(start, right, wrong):
    daemon = start()
    daemon.config_path.write_text(daemon.config_path.read_text().replace(right, wrong))
    Ctl("-c", daemon.config_path).output("show", "front", "12")
    assert lit(daemon) == glyphs("12")


@pytest.mark.parametrize("text, line", [
    ("[mqt]\nhost = 127.0.0.1\n", 3), ("[mqtt]\nprot = 1\n", 4),
])
def test_a_typo_in_the_brokers_settings_does(tmp_path, ctl, text, line):
    config = tmp_path / "segpanel.conf"
    config.write_text(f"[chip front]\nmodle = x\n{text}")
    assert f"{config}:{line}: " in ctl.failure(CONFIG, "-c", config, "list")


def test_every_command_gives_the_panels_problem(ctl, start, client):
    start(sim_commands=["front bus off"])
    problem = wait_until(lambda: client.last(f"{PANEL}/problem"), "the problem")
    assert "/dev/i2c-1" in problem
    assert problem in ctl.failure(OFFLINE, "show", "front", "1")
    assert problem in ctl.failure(OFFLINE, "status")
    assert problem in ctl.output("list") and ctl.json("list")[0]["problem"] == problem
    assert problem in ctl.run("watch", "--once").stderr


def test_a_problem_that_has_passed_is_not_shown(ctl, start, client):
    daemon = start(FOUR_DIGITS.replace("key_int", "refresh = 100ms\nkey_int"),
                   sim_commands=["front bus off"])
    wait_until(lambda: client.last(f"{PANEL}/problem"), "the problem")
    daemon.sim("front bus on")
    wait_equal(lambda: client.last(f"{PANEL}/availability"), "online")
    assert "problem" not in ctl.json("list")[0] and "PROBLEM" not in ctl.output("list")


def test_a_daemon_that_is_not_on_the_broker_is_sent_to_the_doctor(ctl, start):
    assert "segpaneld --doctor" in ctl.failure(NO_PANEL, "show", "front", "1")
    start().stop()
    assert "segpaneld --doctor" in ctl.failure(OFFLINE, "show", "front", "1")


def test_keys_does_not_wait_on_a_panel_that_has_none(ctl, start):
    start(FOUR_DIGITS.replace("keys = front\n", ""))
    assert "test/front has no keys; if the chip has some, add 'keys = CHIP'" in ctl.failure(
        NO_PANEL, "keys")


MISTAKES = [
    (f"{PANEL}/display/set/", "1", "ends in a slash", f"{PANEL}/display/set"),
    (f"/{PANEL}/display/set", "1", "starts with a slash", f"{PANEL}/display/set"),
    (f"{PANEL}/display", "1", "ends in /set", f"{PANEL}/display/set"),
    ("segpanel/Test/front/display/set", "1", "case matters", f"{PANEL}/display/set"),
    ("segpanle/test/fornt/dispaly/SET", "1", "'segpanel', not", f"{PANEL}/display/set"),
    (f"{PANEL}/display/set", '{"number":1}', "JSON goes to PANEL/set", f"{PANEL}/set"),
    (f"{PANEL}/set", "12", "display/set takes text", f"{PANEL}/display/set"),
    (f"{PANEL}/led/alram/set", "on", "the LED is 'alarm'", f"{PANEL}/led/alarm/set"),
    ("segpanel/groups/lobby/power/set", "on", "'group'", "segpanel/group/lobby/power/set"),
    ("segpanel/front/display/set", "1", "no node 'front' (known: test)", None),
    ("segpanel/HOSTNAME/front/display/set", "1", f"is like {PANEL}/display/set", None),
    ("segpanel/test/display/set", "1", f"is like {PANEL}/display/set", None),
    ("front/display/set", "1", f"is like {PANEL}/display/set", None),
    ("rtl_433/attic/events", "{}", "follows this topic, test it with segpaneld --check", None),
    (f"{PANEL}/text/set", "1", "'display', not 'text'", f"{PANEL}/display/set"),
    (f"{PANEL}/Number", "1", "'display', not 'Number'", f"{PANEL}/display/set"),
    (f"{PANEL}/set", "{text:hi}", "not valid JSON", None),
    (f"{PANEL}/state", "1", "the daemon publishes this topic", None),
    (f"{PANEL}/layer", "1", "the daemon publishes this topic", None),
    (f"{PANEL}/display/set", '{"display":"21.5"}', "JSON goes to PANEL/set", f"{PANEL}/set"),
    (f"{PANEL}/page/set", "1", "page/NAME/set", None),
    ("", "1", "the prefix is missing", None),
]


def test_explain_names_a_mistake_and_mends_it(ctl, start):
    start(LAYOUT)
    for topic, payload, cause, mended in MISTAKES:
        result = ctl.run("explain", "--json", topic, payload)
        answer = json.loads(result.stdout)
        assert (result.returncode, answer["ok"], answer.get("use")) == (REFUSED, False, mended)
        assert cause in answer["explanation"]
        assert not mended or ctl.json("explain", mended, payload)["ok"]


def test_explain_accepts_the_right_topics(ctl, start):
    start(LAYOUT)
    for path in ("display", "notify", "power", "flash", "turn", "test", "ping", "page/x",
                 "led/alarm", "simulate/k1"):
        topic = f"{PANEL}/{path}/set"
        assert ctl.output("explain", topic) == f"{topic}: a command for test/front\n"
    assert "the node" in ctl.output("explain", "segpanel/test/stats/set")


def test_explain_listens_for_what_another_program_sends(ctl, start, client, tmp_path, cleanup):
    start(LAYOUT)
    listening = ctl.background(tmp_path, cleanup, "explain", "--count", 1)
    listening.wait_text("send yours now")
    client.publish("segpanel/test/status/doctor", "")
    ctl.output("list")
    client.publish("segpanel/TEST/front/display", "1")
    assert listening.finish() == 0
    assert listening.output.endswith(f"; use {PANEL}/display/set\n")


def test_list_and_status_say_what_is_showing(ctl, start, client):
    daemon = start(LAYOUT + "[page front/heat]\ntopic = garden\nsuffix = C\n")

    def shown():
        fields = dict(line.split(None, 1) for line in ctl.output("status").splitlines())
        return ctl.output("list").split()[-1], fields["showing"], ctl.json("list")[0]["showing"]

    client.publish("garden", "21")
    wait_equal(lambda: client.last(f"{PANEL}/showing"), "21C")
    assert shown() == ("21C",) * 3
    ctl.output("notify", "front", "door", "--hold")
    assert shown() == ("door",) * 3
    daemon.kill()
    wait_equal(lambda: client.last("segpanel/test/status"), "offline")
    assert "door" not in ctl.output("list") and "showing" not in ctl.json("list")[0]


def test_turn(ctl, start):
    daemon = start(LAYOUT + "rotate = no\n[page front/a]\ntext = 1\n[page front/b]\ntext = 2\n")
    for arguments, text in ([], "2"), (["previous"], "1"), (["b"], "2"), (["next"], "1"):
        ctl.output("turn", "front", *arguments)
        assert lit(daemon) == glyphs(text)
    assert "nowhere" in ctl.failure(REFUSED, "turn", "front", "nowhere")


def test_toggle(ctl, start):
    start(LAYOUT)

    def after(*arguments):
        ctl.output("toggle", "front", *arguments)
        return ctl.json("list")[0]["state"]

    assert [after()["power"], after("power")["power"]] == [False, True]
    assert [after("led/alarm")["leds"]["alarm"] for _ in range(2)] == ["on", "off"]
    assert [bool(after("flash")["flash"]) for _ in range(2)] == [True, False]
    assert "not 'display'" in ctl.failure(USAGE, "toggle", "front", "display")

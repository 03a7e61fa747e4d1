"""segpanelctl's command line, and how it meets brokers that are absent, strict or hostile."""

import json
import socket
import ssl
import subprocess

import pytest

from support.broker import Broker
from support.client import Client, answer_pings
from support.ctl import CONFIG, FORBIDDEN, NO_BROKER, OFFLINE, REFUSED, USAGE, Ctl
from support.daemon import FOUR_DIGITS
from support.paths import system_program
from support.terminal import Terminal
from support.waiting import wait_equal, wait_until

ESCAPES = "\x1b]0;owned\x07\x9b2J\u202e\n"
SPELLED_OUT = r"\x1B]0;owned\x07\x9B2J\u202E\x0A"


@pytest.fixture
def ctl(broker):
    return Ctl.on_port(broker.port)


@pytest.fixture
def deaf_socket():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held


@pytest.mark.parametrize(
    "arguments, complaint",
    [
        ([], "no command given"),
        (["paint"], "no command 'paint'"),
        (["show", "front"], "too few arguments; usage: segpanelctl show PANEL TEXT"),
        (["show", "front", "a", "b"], "too many arguments"),
        (["show", "front", "--loud"], "no option '--loud'"),
        (["show", "front", "1", "--hold"], "show does not take --hold"),
        (["show", "fr+nt", "1"], "'fr+nt' is not PANEL"),
        (["show", "a/b/c", "1"], "'a/b/c' is not PANEL"),
        (["show", "", "1"], "'' is not PANEL"),
        (["show", "a/front", "1", "--node", "b"], "not on the node b"),
        (["show", "group/all", "1", "--node", "b"], "drop --node"),
        (["flash", "front", "1,,2"], "not '1,,2'"),
        (["flash", "front", "fast"], "not 'fast'"),
        (["led", "front", "alarm"], "too few arguments"),
        (["led", "front", "a/b", "on"], "led takes a name, not 'a/b'"),
        (["value", "front", "+", "up"], "value takes a name, not '+'"),
        (["adjust", "front", "up", "1", "2"], "too many arguments"),
        (["show", "front", "1", "--replace"], "show does not take --replace"),
        (["send", "front", "led/#"], "'led/#' is not a path"),
        (["send", "front", "led/alarm/on"], "'led/alarm/on' is not a path"),
        (["show", "front", "8" * 4097], "over the limit of 4096 bytes"),
        (["list", "--port", "65536"], "from 1 to 65535"),
        (["list", "--port"], "--port needs a value"),
        (["list", "--host", ""], "--host needs a value"),
        (["list", "--timeout", "nan"], "--timeout takes seconds"),
        (["list", "--prefix", "a/#"], "prefix 'a/#'"),
        (["list", "--node", "+"], "not a node's name"),
        (["list", "--password-file", "x"], "needs --username"),
        (["list", "--cert-file", "x"], "go together"),
        (["keys", "--count", "0"], "--count takes a number"),
    ],
)
def test_a_wrong_command_line_is_refused_before_connecting(deaf_socket, arguments, complaint):
    assert complaint in Ctl.on_port(deaf_socket.getsockname()[1]).failure(USAGE, *arguments)


def test_help_and_version(ctl):
    assert "\n  show PANEL TEXT\n" in ctl.output("--help")
    assert ctl.output("--version").startswith("segpanelctl 0.")


def test_a_bad_configuration_names_its_line(tmp_path, ctl):
    config = tmp_path / "bad.conf"
    assert str(config) in ctl.failure(CONFIG, "-c", config, "list")
    config.write_text("[mqtt]\nhots = x\n" + FOUR_DIGITS)
    assert f"{config}:2: " in ctl.failure(CONFIG, "-c", config, "list")


@pytest.mark.parametrize("options", [[], ["--tls"]])
def test_a_closed_port(deaf_socket, options):
    port = deaf_socket.getsockname()[1]
    complaint = Ctl.on_port(port).failure(NO_BROKER, "list", *options)
    assert f"cannot reach the broker at 127.0.0.1:{port}: Connection refused" in complaint


def test_a_silent_port(deaf_socket):
    deaf_socket.listen()
    ctl = Ctl.on_port(deaf_socket.getsockname()[1], "--timeout", "0.2")
    assert "no answer in 0.2 s" in ctl.failure(NO_BROKER, "list")


def test_a_broker_that_goes_away(ctl, broker, tmp_path, cleanup):
    keys = ctl.background(tmp_path, cleanup, "keys")
    keys.wait_text("waiting for keys")
    broker.stop()
    assert keys.finish() == NO_BROKER
    assert "lost the broker" in keys.errors


def test_the_prefix_comes_from_the_file_or_the_option(ctl, launch, client):
    daemon = launch(mqtt="prefix = home/leds")
    wait_equal(lambda: client.last("home/leds/test/status"), "online")
    assert ctl.json("list") == []
    assert len(ctl.json("list", "--prefix", "home/leds")) == 1
    Ctl("-c", daemon.config_path).output("show", "front", "1")
    assert daemon.chip()["lit"][3] == 6


class TestLogins:
    @pytest.fixture
    def broker(self, tmp_path, cleanup):
        passwords, acl = tmp_path / "passwords", tmp_path / "acl"
        passwords.write_text("admin:secret\nreader:secret\n")
        subprocess.run([system_program("mosquitto_passwd"), "-U", passwords], check=True)
        acl.write_text(
            "user admin\ntopic readwrite #\n"
            "user reader\ntopic read segpanel/#\ntopic write segpanel/+/+/ping/set\n"
        )
        (tmp_path / "secret").write_text("secret\n")
        broker = Broker(tmp_path, f"password_file {passwords}\nacl_file {acl}")
        cleanup.callback(broker.stop)
        return broker.start()

    @pytest.fixture
    def client(self, connect):
        return connect(prepare=lambda paho: paho.username_pw_set("admin", "secret"))

    @pytest.fixture
    def daemon(self, start, client):
        daemon = start(mqtt="username = admin\npassword = secret")
        wait_equal(lambda: client.last("segpanel/test/front/availability"), "online")
        return daemon

    def test_from_the_file_or_the_options(self, ctl, daemon, tmp_path):
        Ctl("-c", daemon.config_path).output("show", "front", "1")
        login = ["--username", "admin", "--password-file", tmp_path / "secret"]
        assert ctl.json("list", *login)[0]["state"]["text"] == "1"

    def test_refused(self, ctl, daemon, tmp_path):
        assert "refused the login: give --username" in ctl.failure(FORBIDDEN, "list")
        wrong = tmp_path / "wrong"
        as_admin = ["-c", daemon.config_path, "list", "--password-file", wrong]
        assert str(wrong) in ctl.failure(CONFIG, *as_admin)
        wrong.write_text("guess")
        assert "refused the login of 'admin'" in ctl.failure(FORBIDDEN, *as_admin)

    def test_a_reader_can_look_but_is_told_it_cannot_write(self, broker, daemon, tmp_path):
        ctl = Ctl.on_port(broker.port, "--username", "reader")
        ctl.options += ["--password-file", tmp_path / "secret"]
        assert ctl.json("status")[0]["status"] == "online"
        complaint = ctl.failure(FORBIDDEN, "show", "front", "1")
        assert "publish to segpanel/test/front/display/set" in complaint


def make_certificate(directory, name, address):
    certificate, key = directory / f"{name}.crt", directory / f"{name}.key"
    subprocess.run(
        ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
        + ["-nodes", "-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:{address}"]
        + ["-out", certificate, "-keyout", key],
        check=True, capture_output=True,
    )
    return certificate, key


def start_tls_broker(directory, cleanup, address):
    """Returns the broker, its certificate, and the options of the one client that it trusts."""
    certificate, key = make_certificate(directory, "broker", address)
    own_certificate, own_key = make_certificate(directory, "client", address)
    broker = Broker(
        directory,
        f"allow_anonymous true\ncertfile {certificate}\nkeyfile {key}\n"
        f"cafile {own_certificate}\nrequire_certificate true",
    )
    cleanup.callback(broker.stop)
    return broker.start(), certificate, ["--cert-file", own_certificate, "--key-file", own_key]


def test_tls_with_a_client_certificate(tmp_path, cleanup):
    broker, authority, identity = start_tls_broker(tmp_path, cleanup, "127.0.0.1")
    context = ssl.create_default_context(cafile=authority)
    context.load_cert_chain(*identity[1::2])
    client = Client(broker.port, prepare=lambda paho: paho.tls_set_context(context))
    cleanup.callback(client.close)
    announce(client, {f"p{n}": {"digits": 4} for n in range(500)})
    ctl = Ctl.on_port(broker.port)
    assert len(ctl.json("list", "--ca-file", authority, *identity)) == 500
    assert "certificate verify failed" in ctl.failure(NO_BROKER, "list", *identity)
    assert "cannot reach" in ctl.failure(NO_BROKER, "list", "--ca-file", authority)
    assert "missing.crt" in ctl.failure(CONFIG, "list", "--ca-file", tmp_path / "missing.crt")


def test_tls_checks_the_brokers_name(tmp_path, cleanup):
    broker, authority, identity = start_tls_broker(tmp_path, cleanup, "127.0.0.2")
    ctl = Ctl.on_port(broker.port, "--ca-file", authority, *identity)
    assert "host name verification failed" in ctl.failure(NO_BROKER, "list")


def announce(client, panels, answers=True, **leaves):
    """Pose as the daemon of the node `fake`; `leaves` are retained below its panel `front`."""
    client.publish("segpanel/fake/info", {"version": ESCAPES, "panels": panels}, retain=True)
    client.publish("segpanel/fake/status", "online", retain=True)
    for leaf, payload in {"availability": "online", **leaves}.items():
        client.publish(f"segpanel/fake/front/{leaf}", payload, retain=True)
    client.paho.message_callback_add(
        "segpanel/fake/stats/set",
        lambda paho, *_: paho.publish("segpanel/fake/stats", json.dumps({ESCAPES: ESCAPES})),
    )
    if answers:
        answer_pings(client, "segpanel/fake/+/ping/set")


def announce_escapes(client):
    info = {"digits": ESCAPES, "groups": [ESCAPES], "keys": {ESCAPES: [], "\u202e": []}}
    announce(
        client,
        {"front": {**info, "abilities": ["simulate", ESCAPES]}, ESCAPES: info},
        state={"text": ESCAPES, "leds": {ESCAPES: [ESCAPES]}},
        frame={"segments": [6], "flash": [ESCAPES], "leds": {ESCAPES: "on"}},
    )


def is_plain(text):
    return text.replace("\n", "").isprintable()


@pytest.mark.parametrize("command", [["list"], ["status"], ["watch", "--once"]])
def test_no_escape_is_printed(ctl, client, command):
    announce_escapes(client)
    output = ctl.output(*command)
    assert SPELLED_OUT in output and is_plain(output)
    assert is_plain(ctl.output(*command, "--json"))


@pytest.mark.parametrize("command", [["pages"], ["value"], ["value", "front", "a"]])
def test_no_escape_or_odd_field_is_printed_from_pages_or_values(ctl, client, command):
    odd = {"value": ESCAPES, "wanted": [ESCAPES], "ends": "2027-01-02T10:05:00.1e999", "since": 1}
    announce(client, {"front": {"abilities": ["page", "value"], "values": {"a": None, "b": []}}},
             **{"pages": [{"name": ESCAPES, "showing": {ESCAPES: 1}}, 7], "value/a": odd,
                "value/b": {**odd, "running": True}})
    output = ctl.output(*command)
    assert SPELLED_OUT in output and is_plain(output)
    assert is_plain(ctl.output(*command, "--json"))


def test_a_list_or_value_that_the_broker_lacks_is_a_failure(ctl, client):
    announce(client, {"front": {"abilities": ["page", "value"], "values": {"a": {}}}})
    assert "its daemon may be too old" in ctl.failure(OFFLINE, "pages")
    assert "nothing on value/a" in ctl.failure(OFFLINE, "value", "front", "a")


def test_no_escape_reaches_a_live_screen(ctl, client, cleanup):
    announce_escapes(client)
    terminal = Terminal(ctl.command("watch"), columns=200)
    cleanup.callback(terminal.close)
    terminal.wait_text(SPELLED_OUT)
    client.publish("segpanel/fake/front/key/k1", {"event_type": ESCAPES, "key": "evil"})
    client.publish("segpanel/fake/front/error", {"error": ESCAPES})
    terminal.wait_text(f"evil {SPELLED_OUT}")
    terminal.wait_text(f"refused: {SPELLED_OUT}")
    assert not set(terminal.received.decode()) & set("\x07\x9b\u202e")


def test_only_its_own_error_and_pong_count(ctl, client, tmp_path, cleanup):
    announce(client, {"front": {}}, answers=False)
    show = ctl.background(tmp_path, cleanup, "show", "front", "1")
    (ping,) = client.wait_count("segpanel/fake/front/ping/set")
    topic = "segpanel/fake/front"
    client.publish(f"{topic}/pong", "another client's token")
    client.publish(f"{topic}/error", {"topic": f"{topic}/display/set", "error": ESCAPES})
    client.publish(f"{topic}/error", {"topic": f"{topic}/power/set", "error": "not ours"})
    client.publish(f"{topic}/error", "{")
    client.publish(f"{topic}/pong", ping.text)
    assert show.finish() == REFUSED
    assert show.errors == f"segpanelctl: fake/front: {SPELLED_OUT}\n"


ODD_VALUES = [None, True, -1, 2**62, 1.5, "x", [], [None, [1], {"a": {}}, -300] * 50, {"": [{}]}]
FIELDS = (
    "digits colons keys leds groups chips abilities text flash segments key code modifiers"
).split()


@pytest.mark.parametrize("odd", ODD_VALUES, ids=lambda value: repr(value)[:12])
def test_values_of_the_wrong_type_are_harmless(ctl, client, cleanup, odd):
    payload = dict.fromkeys(FIELDS, odd)
    info = {**payload, "abilities": ["simulate"]}
    announce(client, {"front": info, "a/b": {}, "#": {}, "": {}}, state=payload, frame=payload)
    for command in (["list"], ["status"], ["watch", "--once"]):
        assert "fake/front" in ctl.output(*command)
    assert [entry["panel"] for entry in ctl.json("list")] == ["fake/front"]
    terminal = Terminal(ctl.command("watch"), rows=60)
    cleanup.callback(terminal.close)
    terminal.wait_text("quit")
    client.publish("segpanel/fake/front/key/k1", {**payload, "event_type": "odd"})
    wait_until(lambda: terminal.read() or b" odd" in terminal.received, "the event")
    terminal.type("q")
    assert terminal.finish() == 0


@pytest.mark.parametrize("junk", [b"{", b"[]", b"\xff\0", b'{"panels":7}', b"[" * 100000], ids=len)
def test_malformed_json_is_ignored(ctl, client, junk):
    announce(client, {"front": {"digits": 4}}, state=junk, frame=junk)
    client.publish("segpanel/other/info", junk, retain=True)
    assert ctl.output("list").splitlines()[1:] == ["fake/front  online  4       0     0"]
    assert ctl.output("watch", "--once").startswith("fake/front  online\n")

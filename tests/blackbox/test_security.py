"""Logins, secrets, TLS and the example ACL."""

import subprocess

import pytest

from support.broker import Broker
from support.client import Client, Panel
from support.daemon import FOUR_DIGITS, Daemon
from support.models import glyphs, lit
from support.paths import ROOT, SEGPANELD
from support.proxy import Proxy
from support.waiting import wait_equal, wait_until

PASSWORD = "s3cret; #horse"


@pytest.fixture
def private_broker(tmp_path, cleanup):
    def private_broker(settings):
        broker = Broker(tmp_path, settings)
        cleanup.callback(broker.stop)
        return broker.start()

    return private_broker


@pytest.fixture
def run(tmp_path, cleanup):
    def run(port, layout=FOUR_DIGITS, **options):
        daemon = Daemon(tmp_path, port, layout, **options)
        cleanup.callback(daemon.stop)
        return daemon.start()

    return run


@pytest.fixture
def logins(tmp_path):
    path = tmp_path / "passwords"
    path.touch()
    for user in "test", "automation", "viewer":
        subprocess.run(["mosquitto_passwd", "-b", path, user, PASSWORD], check=True)
    return f"password_file {path}"


@pytest.mark.parametrize("source", ["password", "password_file", "credential"])
def test_a_password_logs_in_and_shows_nowhere(tmp_path, private_broker, run, logins, source):
    (tmp_path / "mqtt-password").write_text(PASSWORD + "\n")
    setting = {"password": f'password = "{PASSWORD}"',
               "password_file": f"password_file = {tmp_path}/mqtt-password"}.get(source, "")
    environment = {"CREDENTIALS_DIRECTORY": str(tmp_path)} if source == "credential" else {}
    daemon = run(private_broker(logins).port, mqtt=f"username = test\n{setting}",
                 environment=environment, verbose=True)
    daemon.wait_log("connected to")
    checked = subprocess.run([SEGPANELD, "-c", daemon.config_path, "--check"], check=True,
                             capture_output=True, text=True, env=environment)
    assert "s3cret" not in daemon.log + checked.stdout + checked.stderr


def test_a_refused_login_is_named_and_a_mended_file_is_used(tmp_path, private_broker, run, logins):
    secret = tmp_path / "secret"
    daemon = run(private_broker(logins).port, mqtt=f"username = test\npassword_file = {secret}",
                 verbose=True)
    daemon.wait_log(f"{secret}")
    secret.write_text("wrong-horse")
    daemon.wait_log("the broker refused the login: Not authorized")
    secret.write_text(PASSWORD)
    daemon.wait_log("connected to")
    assert "horse" not in daemon.log


def test_the_example_acl_separates_writers_from_readers(private_broker, run, logins, cleanup):
    broker = private_broker(f"{logins}\nacl_file {ROOT}/config/mosquitto.acl")

    def log_in(user):
        client = Client(broker.port, prepare=lambda paho: paho.username_pw_set(user, PASSWORD))
        cleanup.callback(client.close)
        return client

    automation, viewer = log_in("automation"), log_in("viewer")
    layout = FOUR_DIGITS + "groups = all\n[entry front]\nkeys = k1:1\nsubmit = k2\n"
    daemon = run(broker.port, layout, mqtt=f'username = test\npassword = "{PASSWORD}"')
    wait_equal(lambda: viewer.last("segpanel/test/status"), "online")
    automation.publish("segpanel/group/all/display/set", "12")
    wait_equal(lambda: Panel(viewer).segments, glyphs("12"))
    assert automation.on("homeassistant/device/+/config")

    viewer.publish("segpanel/test/front/display/set", "66")
    automation.publish("segpanel/test/front/key/k3", "forged")
    Panel(automation).sync()
    assert lit(daemon) == glyphs("12")
    for key in "k1", "k2", "k3":
        daemon.sim(f"front key {key} tap")
    assert automation.wait_count("segpanel/test/front/entry")[0].json["code"] == "1"
    assert viewer.wait_count("segpanel/test/front/key/k3")[0].json["key"] == "k3"
    assert viewer.on("segpanel/test/front/entry") == []
    assert "check its ACL" not in daemon.log


def test_an_acl_that_shuts_the_node_out_is_named(private_broker, run, logins):
    broker = private_broker(f"{logins}\nacl_file {ROOT}/config/mosquitto.acl")
    daemon = run(broker.port, mqtt=f'username = viewer\npassword = "{PASSWORD}"')
    daemon.wait_log("check its ACL")


class Authority:
    def __init__(self, directory, name):
        self.directory = directory
        self.key, self.certificate = directory / f"{name}.key", directory / f"{name}.crt"
        self._openssl("req", "-x509", *self._new_key(self.key, name), "-out", self.certificate)

    @staticmethod
    def _new_key(path, name):
        return ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes",
                "-keyout", path, "-subj", f"/CN={name}"]

    @staticmethod
    def _openssl(*arguments):
        subprocess.run(["openssl", *arguments], check=True, capture_output=True)

    def issue(self, name, days=2):
        """Return the certificate and key. With 0 days it has expired by the time it is used."""
        key, request, certificate = (self.directory / f"{name}.{x}" for x in ("key", "csr", "crt"))
        self._openssl("req", *self._new_key(key, name), "-out", request,
                      "-addext", f"subjectAltName=DNS:{name}")
        self._openssl("x509", "-req", "-in", request, "-CA", self.certificate, "-CAkey", self.key,
                      "-copy_extensions", "copy", "-days", str(days), "-out", certificate)
        if not days:
            check = ["openssl", "verify", "-CAfile", self.certificate, certificate]
            wait_until(lambda: subprocess.run(check, capture_output=True).returncode, "expiry")
        return certificate, key


@pytest.fixture
def authority(tmp_path):
    return Authority(tmp_path, "authority")


@pytest.fixture
def tls_broker(private_broker, authority):
    def tls_broker(name="localhost", days=2, extra=""):
        certificate, key = authority.issue(name, days)
        return private_broker(f"allow_anonymous true\ncafile {authority.certificate}\n"
                              f"certfile {certificate}\nkeyfile {key}\n{extra}")

    return tls_broker


@pytest.fixture
def run_tls(run, authority):
    def run_tls(port, extra="", **options):
        mqtt = f"tls = yes\nca_file = {authority.certificate}\n{extra}"
        return run(port, **{"host": "localhost", "mqtt": mqtt, **options})

    return run_tls


def test_a_burst_over_tls_strands_nothing(tls_broker, run_tls, authority, cleanup):
    def trust(paho):
        paho.tls_set(str(authority.certificate))
        paho.tls_insecure_set(True)

    broker = tls_broker()
    client = Client(broker.port, topics=["segpanel/test/+", "segpanel/test/+/+"], prepare=trust)
    cleanup.callback(client.close)
    daemon = run_tls(broker.port)
    wait_equal(lambda: client.last("segpanel/test/status"), "online")
    for number in range(900):
        client.paho.publish("segpanel/test/front/display/set", str(number), qos=1)
    wait_equal(lambda: lit(daemon), glyphs("899"))
    assert "over TLS" in daemon.log


@pytest.mark.parametrize("name, days, cause", [
    ("elsewhere.test", 2, "host name verification failed"),
    ("localhost", 0, "certificate verify failed"),
])
def test_a_bad_certificate_is_refused_by_name(tls_broker, run_tls, name, days, cause):
    daemon = run_tls(tls_broker(name, days).port)
    daemon.wait_log(cause)
    assert "connected to" not in daemon.log


def test_the_system_store_is_the_default(tls_broker, run_tls, authority):
    port = tls_broker().port
    run_tls(port, mqtt="tls = yes").wait_log("certificate verify failed")
    store = {"SSL_CERT_FILE": str(authority.certificate)}
    run_tls(port, mqtt="tls = yes", environment=store).wait_log("connected to")


def test_a_client_certificate(tls_broker, run_tls, authority):
    port = tls_broker(extra="require_certificate true").port
    without = run_tls(port)
    without.wait_log("cannot connect")
    certificate, key = authority.issue("panel")
    run_tls(port, f"cert_file = {certificate}\nkey_file = {key}").wait_log("connected to")
    assert "connected to" not in without.log


def test_tls_to_a_plain_port_fails_rather_than_spins(broker, run_tls):
    run_tls(broker.port).wait_log("cannot connect")


def test_keys_are_read_during_a_slow_handshake(tls_broker, run_tls, cleanup):
    proxy = Proxy(tls_broker().port)
    cleanup.callback(proxy.close)
    proxy.silence()
    daemon = run_tls(proxy.port)
    wait_until(lambda: proxy.accepted, "the connection")
    daemon.sim("front key k1 tap")
    wait_equal(lambda: daemon.chip()["keys_reported"], 1)
    proxy.resume()
    daemon.wait_log("connected to")
    assert proxy.accepted == 1

"""The installed package in a guest whose first process is systemd."""

import re
from contextlib import ExitStack

import pytest

from support.board import Board, keys_with
from support.client import Panel
from support.guest import DAEMON_PATIENCE, GUEST_PATIENCE, SYSTEMD, Guest
from support.paths import ROOT
from support.waiting import wait_equal, wait_until
from vm.panels import wait_problem

CONFIG_PATH = "/etc/segpanel/segpanel.conf"
CHIPS = """
[chip front]
model = zlg72128
device = /dev/i2c-1
key_int = GPIO17

[chip side]
model = zlg7289
device = /dev/spidev0.0
key_int = GPIO18
"""
CONFIG = "[daemon]\nnode = vm\n[homeassistant]\ndiscovery = no\n" + CHIPS
HELP = [0x76, 0x79, 0x38, 0x73]


@pytest.fixture(scope="module")
def guest(root, packages, tmp_path_factory):
    with ExitStack() as cleanup:
        guest = Guest(root, root.compile_for_guest(), SYSTEMD, tmp_path_factory.mktemp("vm"),
                      cleanup)
        guest.run("systemctl is-system-running --wait; test ! -e /dev/i2c-1")
        guest.run("rm -f /var/lib/man-db/auto-update")  # indexing is slow under emulation
        guest.run(f"cd /src/build/{packages.name}; dpkg -i libsegpanel0_*.deb segpanel_*.deb")
        yield guest


class Service:
    def __init__(self, guest):
        self.guest = guest
        self.cursor = guest.run("journalctl --sync; journalctl -q -n0 --show-cursor").split()[-1]

    def start(self, config=CONFIG):
        self.guest.write(CONFIG_PATH, config)
        self.guest.client.messages.clear()
        self.guest.run("systemctl start segpanel")
        return self.panel("front")

    def panel(self, name):
        panel = Panel(self.guest.client, name, "segpanel/vm")
        wait_equal(lambda: (panel.client.last("segpanel/vm/status"), panel.availability),
                   ("online", "online"), GUEST_PATIENCE)
        return panel

    def stop(self):
        self.guest.run("systemctl stop segpanel; rm -f /var/lib/segpanel/*")
        print(self.log)

    def __getitem__(self, name):
        return self.guest.run(f"systemctl show --value --property {name} segpanel")

    @property
    def log(self):
        return self.guest.run(f"journalctl -o cat -u segpanel --after-cursor '{self.cursor}'")

    def wait_log(self, text):
        wait_until(lambda: text in self.log, repr(text), GUEST_PATIENCE)


@pytest.fixture
def board(guest, cleanup):
    board = Board(guest, CHIPS)
    cleanup.callback(board.remove)
    return board


@pytest.fixture
def service(guest, board, cleanup):
    service = Service(guest)
    cleanup.callback(service.stop)
    return service


def test_installing_prepares_the_devices_and_starts_nothing(guest):
    access = guest.run("stat -c '%G %a' /dev/i2c-1 /dev/spidev0.0 /dev/gpiochip0")
    assert access.splitlines() == ["i2c 660", "spi 660", "gpio 660"]
    assert guest.attempt("systemctl is-active segpanel")[1] == "inactive"
    assert guest.attempt("systemctl is-enabled segpanel")[1] == "disabled"


def test_a_systems_own_udev_rule_wins(guest, cleanup):
    rule = "/run/udev/rules.d/60-own.rules"
    trigger = "udevadm control --reload; udevadm trigger --settle --subsystem-match=gpio"
    cleanup.callback(guest.run, f"rm {rule}; {trigger}")
    guest.run("mkdir -p /run/udev/rules.d")
    guest.write(rule, 'SUBSYSTEM=="gpio", GROUP="dialout"\n')
    assert guest.run(f"{trigger}; stat -c %G /dev/gpiochip0") == "dialout"


def test_the_confined_service_shows_text_and_sends_keys(guest, board, service):
    guest.run("modprobe -r i2c-dev")
    service.start()
    for name in ("front", "side"):
        guest.run(f"segpanelctl --timeout {GUEST_PATIENCE} show {name} HELP")
        board.wait_lit(name, HELP)
        board.press(name, "k5", service.panel(name))

    process = f"/proc/{service['MainPID']}"
    assert guest.run(f"stat -c %U {process}") == "segpanel"
    status = guest.run(f"cat {process}/status")
    assert "Seccomp:\t2" in status and "CapBnd:\t0000000000000000" in status


def test_the_confined_service_reads_its_address_its_load_and_a_file(guest, service, cleanup):
    def turn_to(page, pattern):
        front.send("turn", page)
        wait_until(lambda: re.fullmatch(pattern, guest.client.last(f"{front.topic}/showing")),
                   lambda: f"{pattern} in {guest.client.on(f'{front.topic}/#')}", DAEMON_PATIENCE)

    # The guest has no network card, and a tunnel's link needs none.
    cleanup.callback(guest.run, "modprobe -r ipip; rm /run/level")
    guest.run("modprobe ipip; busybox ip link set tunl0 up; echo 417 >/run/level; "
              "chmod 644 /run/level")
    front = service.start(
        CONFIG + "[panel front]\ndigits = front:0-3\nrotate = no\n"
        "[page front/ip]\nsystem = ip\n"
        "[page front/load]\nsystem = load\nexpired = dashes\nprefix = L\nevery = 30s\n"
        "[page front/level]\nfile = /run/level\nexpired = dashes\nevery = 30s\n")
    guest.run("busybox ip address add 192.0.2.7/24 dev tunl0")
    turn_to("ip", r"192\.0\.2\.7")
    turn_to("load", r"L[\d.]+")
    turn_to("level", "417")
    assert front.errors == []


def usb_keyboard(name):
    return f"/dev/input/by-id/usb-QEMU_QEMU_USB_Keyboard_{name}-event-kbd"


def manuals_steps_to_allow(device):
    section = (ROOT / "docs/install.md").read_text().partition("## Input devices")[2]
    steps = re.search(r"```sh\n(.*?)```", section, re.DOTALL)[1]
    steps = steps.replace("input/by-id/usb-Example_Keypad-event-kbd", device.removeprefix("/dev/"))
    return f"(set -e\n{steps.replace('sudo ', '')})"


def test_the_service_reads_only_the_input_device_that_it_is_given(guest, service, cleanup):
    def plug_in(name):
        guest.qemu("device_add", driver="usb-kbd", id=name, serial=name)
        wait_until(lambda: guest.attempt(f"test -e {usb_keyboard(name)}")[0] == 0,
                   f"udev to name {name}", GUEST_PATIENCE)

    def unplug(name):
        guest.qemu("device_del", id=name)

    def type_a_key():
        panel = service.panel("pad")
        expected = [*keys_with(panel, "release"), "kp1"]
        guest.qemu("send-key", keys=[{"type": "qcode", "data": "kp_1"}])
        wait_equal(lambda: keys_with(panel, "release"), expected, DAEMON_PATIENCE)

    pad, other = (Panel(guest.client, name, "segpanel/vm") for name in ("pad", "other"))
    for name in ("other", "pad"):  # QEMU types on the newest
        plug_in(name)
        cleanup.callback(unplug, name)
    service.start(CONFIG + "".join(f"[chip {name}]\nmodel = evdev\ndevice = {usb_keyboard(name)}\n"
                                   for name in ("pad", "other")))
    wait_problem(pad, '"Input devices"')

    cleanup.callback(guest.run, "rm -r /etc/udev/rules.d/70-segpanel-input.rules "
                                "/etc/systemd/system/segpanel.service.d; systemctl daemon-reload")
    guest.run(manuals_steps_to_allow(usb_keyboard("pad")))
    type_a_key()

    # A service that starts without the device gets it when it comes.
    unplug("pad")
    wait_problem(pad, "plug")
    guest.run("systemctl stop segpanel")
    wait_equal(lambda: guest.client.last("segpanel/vm/status"), "offline", GUEST_PATIENCE)
    guest.client.messages.clear()
    guest.run("systemctl start segpanel")
    wait_problem(pad, "plug")
    plug_in("pad")
    type_a_key()
    wait_problem(other, f"no permission to open {usb_keyboard('other')}")


def test_it_starts_where_a_bus_driver_is_missing(guest, board, service, cleanup):
    # spidev is built into this kernel, so the unit is given a driver that really is missing.
    unit = "/run/systemd/system/segpanel.service"
    cleanup.callback(guest.run, f"rm {unit}; systemctl daemon-reload")
    guest.run(f"systemctl cat segpanel | sed 's/@spidev/@absent/; s/char-spi/char-absent/' "
              f">/tmp/unit; mv /tmp/unit {unit}; systemctl daemon-reload")
    service.start().send("display", "HELP")
    board.wait_lit("front", HELP)
    service.wait_log("not allowed to open /dev/spidev0.0")


def test_reload_takes_a_good_file_and_refuses_a_bad_one(guest, board, service):
    front = service.start()
    pid = service["MainPID"]
    guest.write(CONFIG_PATH, CONFIG + "colour = red\n")
    assert guest.attempt("systemctl reload segpanel")[0] != 0
    service.wait_log(f"{CONFIG_PATH}:15: ")
    front.apply("display", "HELP")

    guest.write(CONFIG_PATH, CONFIG + "[panel front]\ndigits = front:0-11\nkeys = front\n"
                                      "[panel door]\ndigits = side:3-0\n")
    guest.run("systemctl reload segpanel")
    service.panel("door").send("display", "HELP")
    board.wait_lit("side", HELP[::-1])
    assert service["MainPID"] == pid


def test_a_bad_configuration_is_not_retried(guest, service):
    guest.write(CONFIG_PATH, CONFIG + "colour = red\n")
    assert guest.attempt("systemctl start segpanel")[0] != 0
    # A service that will be tried again is in "auto-restart" instead.
    assert (service["SubState"], service["ExecMainStatus"]) == ("failed", "78")
    service.wait_log(f"{CONFIG_PATH}:15: ")


def test_the_password_may_be_a_credential(guest, service, cleanup):
    cleanup.callback(guest.run, "rm /etc/credstore/mqtt-password")
    guest.run("mkdir -p /etc/credstore; (umask 077; echo sesame >/etc/credstore/mqtt-password)\n"
              "mosquitto_passwd -c -b /run/passwords panel sesame; chown mosquitto /run/passwords")
    guest.write("/run/private.conf", "listener 1884 127.0.0.1\npassword_file /run/passwords\n")
    cleanup.callback(guest.stop, guest.spawn("mosquitto -c /run/private.conf 2>/run/private.log"))
    guest.write(CONFIG_PATH, CONFIG + "[mqtt]\nport = 1884\nusername = panel\n")

    guest.run("systemctl start segpanel; systemctl reload segpanel")
    wait_until(lambda: "u'panel'" in guest.run("cat /run/private.log"), "a login", GUEST_PATIENCE)
    assert "sesame" not in service.log

    assert "front" in guest.run(f"segpanelctl --timeout {GUEST_PATIENCE} list")
    report = guest.attempt("segpaneld --doctor")[1]
    assert "accepted with a password" in report and "sesame" not in report


def test_the_watchdog_brings_a_hung_service_back_with_its_content(guest, board, service, cleanup):
    service.start().apply("display", "HELP")
    wait_until(lambda: guest.attempt("grep HELP /var/lib/segpanel/state.json")[0] == 0,
               "the content to be saved", GUEST_PATIENCE)
    hung = service["MainPID"]

    board.sim("front timeout 3600000")
    cleanup.callback(board.sim, "front timeout off")
    service.wait_log("Watchdog timeout")
    board.sim("front brownout")
    assert board.chip("front")["lit"][:4] != HELP

    board.sim("front timeout off")
    wait_until(lambda: service["NRestarts"] == "1" and service["SubState"] == "running",
               "the restart", GUEST_PATIENCE)
    assert service["MainPID"] != hung
    board.wait_lit("front", HELP)


def test_an_upgrade_keeps_the_configuration_and_content(guest, board, service):
    service.start().apply("display", "HELP")
    old = service["MainPID"]
    guest.run("dpkg-deb --raw-extract segpanel_*.deb /tmp/next\n"
              "sed -i 's/^Version: .*/&+next/' /tmp/next/DEBIAN/control\n"
              "dpkg-deb -Znone --build /tmp/next && dpkg -i /tmp/next.deb")
    assert guest.run(f"cat {CONFIG_PATH}") == CONFIG.strip()
    assert service["SubState"] == "running" and service["MainPID"] != old
    board.sim("front brownout")
    board.wait_lit("front", HELP)


def test_purging_stops_the_service_and_removes_its_files(guest, service):
    service.start()
    guest.run("dpkg --purge segpanel")
    wait_equal(lambda: guest.client.last("segpanel/vm/status"), "offline", GUEST_PATIENCE)
    guest.run("test ! -e /etc/segpanel -a ! -e /var/lib/segpanel")


# These stay last: they restart the guest's broker, which cuts `guest.client` off.


def check_that_the_package_upgrades_the_acl(guest):
    acl, broken = "/etc/mosquitto/segpanel-dashboard.acl", "/etc/mosquitto/conf.d/broken.conf"
    make_old = f"cat /src/tests/support/released-dashboard.acl >{acl}"
    kept = (f"systemctl show -p MainPID mosquitto; stat -c '%U %a' {acl}; "
            "cat /etc/mosquitto/segpanel-dashboard.passwords")
    before, fresh = guest.run(kept), sorted(guest.run(f"cat {acl}").splitlines())

    guest.write(broken, "no_such_option 1\n")
    guest.run(make_old)
    assert "--upgrade" in guest.run("dpkg -i segpanel-dashboard_*.deb 2>&1")
    guest.run(f"rm {broken}; cmp {acl} /src/tests/support/released-dashboard.acl")

    for upgrade in ("dpkg -i segpanel-dashboard_*.deb",
                    "dpkg-trigger --no-await /usr/sbin/mosquitto; dpkg --triggers-only -a"):
        printed = guest.run(f"{make_old}; {upgrade} 2>&1")
        assert sorted(guest.run(f"cat {acl}").splitlines()) == fresh, printed
    wait_equal(lambda: guest.attempt("grep -c Reloading /var/log/mosquitto/mosquitto.log")[1], "2",
               GUEST_PATIENCE)
    assert guest.run(kept) == before


def test_the_dashboard_is_set_up_on_a_stock_broker_and_on_an_open_one(guest):
    guest.run("dpkg -i segpanel_*.deb segpanel-dashboard_*.deb")

    def listening():
        rows = [row.split() for row in guest.run("cat /proc/net/tcp").splitlines()]
        return {row[1] for row in rows if row[3] == "0A"}

    def serves_the_page():
        request = "printf 'GET / HTTP/1.0\\r\\n\\r\\n'"
        return "<title>segpanel</title>" in guest.attempt(
            f"{request} | socat -t {GUEST_PATIENCE} - TCP:127.0.0.1:9001,shut-none")[1]

    # The command itself fails unless the password, and only the password, opens the listener.
    assert ":9001/#url=ws://" in guest.run("segpanel-dashboard-setup")
    assert serves_the_page()
    assert {address for address in listening() if address.endswith(":075B")} == {"0100007F:075B"}
    guest.run(f"segpanelctl --timeout {GUEST_PATIENCE} list")

    guest.write("/etc/mosquitto/conf.d/home.conf", "listener 1883\nallow_anonymous true\n")
    guest.run("segpanel-dashboard-setup")
    assert serves_the_page() and "00000000:075B" in listening()
    guest.run(f"segpanelctl --timeout {GUEST_PATIENCE} list")

    check_that_the_package_upgrades_the_acl(guest)
    guest.run("dpkg --remove segpanel-dashboard; systemctl is-active mosquitto")
    assert not serves_the_page()


def test_it_does_not_wait_for_a_broker_that_is_slow_to_start(guest, board, service, cleanup):
    unit = "/run/systemd/system/mosquitto.service"
    cleanup.callback(guest.run, f"systemctl stop mosquitto; rm {unit}; systemctl daemon-reload")
    guest.write(unit, "[Service]\nType=oneshot\nExecStart=sleep infinity\n")
    guest.run("systemctl daemon-reload; systemctl restart --no-block mosquitto")
    guest.write(CONFIG_PATH, CONFIG + "[page front/idle]\ntext = HELP\n")
    guest.run("systemctl start --no-block segpanel")
    board.wait_lit("front", HELP)
    assert guest.attempt("systemctl is-active mosquitto")[1] == "activating"

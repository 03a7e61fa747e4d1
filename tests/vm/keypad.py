"""An input device in the guest, which comes and goes with a link as udev would make it."""

LINK = "/dev/input/by-id/usb-Test_keypad-event-kbd"


class Keypad:
    def __init__(self, guest):
        self.guest = guest
        self.pid = self.device = None

    def plug_in(self):
        self.guest.run("rm -f /run/keypad.*; mkfifo /run/keypad.in /run/keypad.out")
        self.pid = self.guest.spawn("/build/tests/vm/keypad 0<>/run/keypad.in 1<>/run/keypad.out")
        self.device = self.guest.run("read -r reply </run/keypad.out; echo $reply")
        self.guest.run(f"mkdir -p /dev/input/by-id; ln -sr {self.device} {LINK}")
        return self

    def unplug(self):
        if self.pid:
            self.guest.stop(self.pid)
            self.guest.run("rm -rf /dev/input/by-id")
        self.pid = None

    def send(self, reports):
        """Words such as KEY_KP1=1. The kernel has them all when this returns."""
        self.guest.run(f"echo {reports} >/run/keypad.in; read -r reply </run/keypad.out")

    def tap(self, *keys):
        self.send(" ".join(f"{key}=1 {key}=0" for key in keys))

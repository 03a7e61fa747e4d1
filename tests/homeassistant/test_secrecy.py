"""What Home Assistant's files hold after codes were typed, with the manual's configuration."""

import pytest

from support.homeassistant_manual import manual_automation, manual_layout, type_code
from support.real_homeassistant import ALARM_CODE

WRONG_CODE = "6254310"
DECOY = "5501236"


@pytest.fixture
def node():
    return "hall"


def test_no_file_holds_a_code(announce, home, panel):
    daemon = announce(manual_layout(), verbose=True)
    home.set_automations(manual_automation("Alarm keypad"), manual_automation("Alarm LED"))
    for code, answer in [(WRONG_CODE, "Err"), (ALARM_CODE, "On"), (ALARM_CODE, "OFF")]:
        home.wait_idle()
        panel.apply("notify", "")
        type_code(daemon, code)
        home.wait_state("sensor.hall_front_showing", answer)
    home.expect_complaints("invalid_code")
    # The data of any other event is recorded, which proves that the search can find a code.
    home.request("/api/events/decoy", {"code": DECOY})
    device = home.devices("hall")["hall front"]["id"]
    assert ALARM_CODE in str(home.command("mqtt/device/debug_info", device_id=device)), (
        "the manual warns of this")

    home.stop()
    files = {path.name: path.read_bytes() for path in home.directory.rglob("*") if path.is_file()}
    for code, expected in [(WRONG_CODE, []), (ALARM_CODE, []), (DECOY, ["home-assistant_v2.db"])]:
        assert [name for name, content in files.items() if code.encode() in content] == expected

"""Whatever is on the broker stays text, and breaks nothing."""

from selenium.webdriver import Keys

from support.waiting import wait_equal, wait_until

MARKUP = "<img src=x onerror=document.title=1><b>"
TOPICS = ["status", "info", "stats"] + [
    f"front/{name}" for name in ["availability", "state", "frame", "error", "pong", "key/ok"]
]
FIELDS = """version simulated panels digits colons keys leds groups chips abilities segments flash
    blank page power brightness uptime error topic event_type key modifiers face""".split()
ODD_VALUES = [None, True, -1, 0.5, 1e300, "x", [], [None, -1, "x", [], {}], {"toString": 1}]


def test_markup_is_shown_as_text_everywhere(page, client):
    layout = {
        "digits": 4, "keys": {MARKUP: []}, "leds": [MARKUP], "groups": [MARKUP],
        "chips": {"a": MARKUP}, "abilities": ["led", "simulate"],
    }
    node, panel = f"segpanel/{MARKUP}", f"segpanel/{MARKUP}/{MARKUP}"
    client.publish(f"{node}/info", {"version": MARKUP, "panels": {MARKUP: layout}})
    client.publish(f"{node}/status", "online")
    client.publish(f"{node}/stats", {MARKUP: 1})
    client.publish(f"{panel}/availability", "online")
    client.publish(f"{panel}/frame", {"segments": []})
    client.publish(f"{panel}/state", {"page": MARKUP})
    page.wait_text(".caption", f"Page {MARKUP}")
    client.publish(f"{panel}/key/ok", {"event_type": MARKUP, "key": MARKUP, "modifiers": [MARKUP]})
    client.publish(f"{panel}/error", {"topic": MARKUP, "error": MARKUP})
    page.wait_text(".panel [role=alert]", f"Refused: {MARKUP}")

    for place in ["h3", "h4", ".about", "dt", ".led", ".keypad", ".last-key", "bdi", ".refusal"]:
        assert MARKUP in page.text(place), place
    assert page.each("main :is(img, b)") == []
    assert page.driver.title == "segpanel"


def test_policy_stops_inline_script(page):
    page.driver.execute_script(
        "document.body.append(Object.assign(document.createElement('script'),"
        " {textContent: 'document.title = 1'}))"
    )
    assert page.driver.title == "segpanel"
    assert "Content Security Policy" in wait_until(page.script_errors, "a violation")[0]


def test_malformed_payloads_break_nothing(page, client, announce):
    payloads = [b"\xff\x00", "", "{", "null", "[]", "7", '"x"', "[" * 50000]
    for odd in ODD_VALUES:
        fields = dict.fromkeys(FIELDS, odd)
        payloads += [fields, {**fields, "segments": [odd], "panels": {"front": fields, "b": odd}}]
    for number, payload in enumerate(payloads):
        announce("odd")
        for topic in TOPICS:
            client.publish(f"segpanel/odd/{topic}", payload, qos=0)
        announce("good", segments=[number])
        wait_equal(lambda: page.panel("good/front").segments, [number])
    announce("odd")
    page.panel("odd/front").wait_reading("Shows 1234")


def test_absurd_sizes_are_cut_and_odd_names_are_only_names(page, announce):
    announce("__proto__", digits=10**9)
    wait_equal(lambda: len(page.panel("__proto__/front").segments), 64)


def test_names_unfit_for_a_topic_get_no_control(page, announce):
    keys = {name: [] for name in ["#", "a+", "../reset", "a\0", "\ud800", "", "ok"]}
    announce("hall", keys=keys, abilities=["simulate"])
    page.wait_text(".keypad button", "ok")


def test_typed_text_is_sent_as_it_is(page, start, client):
    start()
    page.panel().type("Text or number", '{"a":"<b>°"} ', Keys.ENTER)
    (sent,) = client.wait_count("segpanel/test/front/display/set")
    assert sent.text == '{"a":"<b>°"} '


def test_activity_keeps_the_latest_hundred_and_nothing_retained(tab, broker, client):
    topic = "segpanel/hall/front/key/ok"
    client.publish(topic, {"event_type": "press", "key": "old"}, retain=True)
    tab.driver.get(broker.page + broker.fragment())
    tab.wait_broker()
    assert tab.each("#activity li") == []
    for number in range(150):
        client.publish(topic, {"event_type": "press", "key": str(number)}, qos=0)
    wait_equal(lambda: tab.each("#activity kbd"), [str(number) for number in range(149, 49, -1)])

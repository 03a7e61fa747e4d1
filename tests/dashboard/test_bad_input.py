"""Whatever is on the broker stays text, and breaks nothing."""

from selenium.webdriver import Keys

from support.waiting import wait_equal, wait_until

MARKUP = "<img src=x onerror=document.title=1><b>"
TOPICS = ["status", "info", "stats"] + [
    f"front/{name}" for name in ["availability", "state", "frame", "error", "pong", "key/ok",
                                 "layer", "pages", "value/count", "problem", "showing"]
]
FIELDS = """version simulated panels digits colons keys leds groups chips abilities segments flash
    blank page power brightness uptime error topic event_type key modifiers face config protocol
    values kind options blinking payload applied name origin showing skipped value wanted running
    ends since""".split()
ODD_VALUES = [None, True, -1, 0.5, 1e300, "x", [], [None, -1, "x", [], {}], {"toString": 1}]


def test_markup_is_shown_as_text_everywhere(page, client):
    layout = {
        "digits": 4, "keys": {MARKUP: []}, "leds": [MARKUP], "groups": [MARKUP],
        "chips": {"a": MARKUP}, "abilities": ["display", "led", "simulate", "page"],
        "values": {MARKUP: {"options": [MARKUP]}},
    }
    node, panel = f"segpanel/{MARKUP}", f"segpanel/{MARKUP}/{MARKUP}"
    for topic, payload in {
        f"{node}/info": {"version": MARKUP, "config": MARKUP, "panels": {MARKUP: layout}},
        f"{node}/status": "online",
        f"{node}/stats": {MARKUP: 1},
        f"{panel}/availability": "online",
        f"{panel}/frame": {"segments": []},
        f"{panel}/state": {"page": MARKUP},
        f"{panel}/pages": [{"name": MARKUP, "showing": MARKUP, "skipped": MARKUP}],
        f"{panel}/value/{MARKUP}": {"value": MARKUP, "wanted": MARKUP},
        "segpanel/other/info": {"version": "0", "panels": {}},
    }.items():
        client.publish(topic, payload, retain=True)
    page.wait_text(".caption", f"Page {MARKUP}")
    sheet = page.panel(f"{MARKUP}/{MARKUP}")
    sheet.click("Pages")
    sheet.click("Node")
    sheet.type("Text or number", "1", Keys.ENTER)
    client.wait_count(f"{panel}/display/set")
    client.publish(f"{panel}/key/ok", {"event_type": MARKUP, "key": MARKUP, "modifiers": [MARKUP]})
    client.publish(f"{panel}/error", {"topic": f"{panel}/display/set", "error": MARKUP})
    sheet.wait_result("Show", f"Refused: {MARKUP}")

    for place in [".name", "#groups", "#build", "article h2", ".about", "dt", ".led", ".keypad",
                  ".last-key", "#activity bdi", ".refusal", ".pages bdi", ".pages .note", "output"]:
        wait_until(lambda: MARKUP in page.text(place), place)
    assert page.each(":is(main, dialog, #activity) :is(img, b)") == []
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
        layout = {**fields, "abilities": ["page"], "values": {"count": fields}}
        payloads += [fields, [fields, odd], {**fields, "name": "x", "blinking": fields},
                     {**fields, "segments": [odd], "panels": {"front": fields, "b": odd}},
                     {"panels": {"front": layout}}]
    for number, payload in enumerate(payloads):
        announce("odd", abilities=["page"], values={"count": {"kind": "timer"}})
        sheet = page.panel("odd/front")
        sheet.each("details:not([open]) > summary", "e.click()")
        # A changed info closes the sheet, so it has the other topics first.
        for topics in TOPICS[2:], TOPICS[:2]:
            for topic in topics:
                client.publish(f"segpanel/odd/{topic}", payload, retain=True, qos=0)
            announce("good", segments=[number, len(topics)])
            wait_equal(lambda: page.tile("good/front").segments, [number, len(topics)])
    announce("odd")
    page.panel("odd/front").wait_reading("Shows 1234")


def test_absurd_sizes_are_cut_and_odd_names_are_only_names(page, announce):
    announce("__proto__", digits=10**9)
    wait_equal(lambda: len(page.panel("__proto__/front").segments), 64)


def test_names_unfit_for_a_topic_get_no_control(page, announce):
    keys = {name: [] for name in ["#", "a+", "../reset", "a\0", "\ud800", "", "ok"]}
    announce("hall", keys=keys, abilities=["simulate"])
    page.panel("hall/front").wait_text(".keypad button", "ok")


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

"""Fourteen segments and matrices."""

import pytest
from selenium.webdriver import Keys

from support.client import Panel
from support.face_layouts import ADAFRUIT, MATRIX, SPARKFUN
from support.waiting import wait_equal
from support.web_broker import documented_dashboard_rights
from support.web_layouts import DIMMABLE, FRONT

FRAME = "segpanel/hall/front/frame"


def test_typed_text_is_drawn_on_fourteen_segments(page, start):
    start(SPARKFUN)
    front = page.panel()
    front.type("Text or number", "TX:/T", Keys.ENTER)
    wait_equal(lambda: front.segments, [0x1201, 0x2D00, 0x0C00, 0x1201])
    front.wait_reading("Shows TX:/T")
    assert len(front.each(".colon.lit")) == 1
    front.type("Text or number", Keys.ENTER)
    front.wait_reading("Dark")


def test_each_of_fourteen_bits_lights_the_segment_in_its_place(page, start, client):
    start(ADAFRUIT)
    Panel(client).apply("cells", [0x7FFF])
    wait_equal(lambda: page.panel().segments, [0x7FFF, 0, 0, 0])
    centre = "(({x, y, width, height}) => [x + width / 2, y + height / 2])(e.getBBox())"
    *segments, dot = page.panel().each(".lit", centre)
    right, bottom = map(max, zip(*segments))
    assert [(round(4 * x / right), round(4 * y / bottom)) for x, y in segments] == [
        (2, 0), (4, 1), (4, 3), (2, 4), (0, 3), (0, 1), (1, 2), (3, 2),
        (1, 1), (2, 1), (3, 1), (1, 3), (2, 3), (3, 3),
    ]
    assert dot[0] > right


def test_longest_chain_fits_a_phone_with_few_elements(page, start, client):
    page.resize(320, 900, mobile=True)
    start(MATRIX + "chain = 16\n")
    columns = list(range(64, 192))
    Panel(client).apply("columns", columns)
    wait_equal(lambda: page.panel().columns, columns)
    lefts, rights = zip(*page.panel().each(
        ".module", "(({left, right}) => [left, right])(e.getBoundingClientRect())"))
    assert 0 <= lefts[0] and list(lefts) == sorted(set(lefts)) and rights[-1] <= 320
    assert len(page.panel().each("svg *")) <= 5 * 16


def test_a_module_flashes_and_the_text_is_read_out(page, start, client):
    start(MATRIX)
    front = page.panel()
    page.prefer("reduced-motion", "no-preference")
    Panel(client).apply("", {"text": "Привет", "flash": [1]})
    front.wait_reading("Shows Привет, flashing")
    blinking = "e.getAnimations({subtree: true}).length > 0"
    wait_equal(lambda: front.each(".module", blinking), [False, True, False, False])
    page.prefer("reduced-motion", "reduce")
    marked = "getComputedStyle(e).stroke !== 'none'"
    wait_equal(lambda: front.each(".module line", marked), [False, True, False, False])


@pytest.mark.parametrize("withheld, reading", [
    ("", "Shows Hi"), ("topic read segpanel/+/+/showing\n", "Shows a pattern"),
], ids=["documented", "older"])
def test_matrix_is_drawn_with_or_without_the_right_to_its_text(tab, broker, launch, rights,
                                                               withheld, reading):
    rights(documented_dashboard_rights().replace(withheld, ""))
    launch(MATRIX)
    tab.driver.get(broker.page + broker.fragment())
    tab.panel().type("Text or number", "Hi", Keys.ENTER)
    tab.panel().wait_reading(reading)


@pytest.mark.parametrize("layout, raw", [(ADAFRUIT, "cells"), (MATRIX, "columns")],
                         ids=["fourteen", "matrix"])
def test_topics_offer_only_the_faces_raw_content(page, start, layout, raw):
    start(layout)
    page.panel().click("Topics")
    commands = {topic.split("/")[3] for topic in page.panel().each(".topics code")}
    assert commands & {"segments", "cells", "columns"} == {raw}


@pytest.mark.parametrize("layout, blinking", [
    (FRONT, ".colon"),
    (DIMMABLE.replace("side", "front"), ".digit circle"),
    (MATRIX, ".module path"),
], ids=["colon", "dot", "matrix"])
def test_blinking_colon_blinks_alone(page, start, client, layout, blinking):
    start(layout)
    front = page.panel()
    page.prefer("reduced-motion", "no-preference")
    animated = f"e.getAnimations().length && e.getBBox().width && [e.matches({blinking!r})]"
    for blinks in True, False:
        Panel(client).apply("", {"clock": True, "blink_colon": blinks})
        wait_equal(lambda: {found[0] for found in front.each("svg *", animated) if found},
                   {True} if blinks else set())


def test_sixty_four_digits_are_legible_on_a_phone(page, announce):
    page.resize(390, 720, mobile=True)
    announce("hall", segments=[127] * 64)
    for region in page.tile, page.panel:
        wait_equal(lambda: region("hall/front").segments, [127] * 64)
        assert min(region("hall/front").each(".digit", "e.getBoundingClientRect().height")) >= 24


def test_frame_is_drawn_when_the_info_names_another_face(page, announce, client):
    announce("hall")
    front = page.panel("hall/front")
    front.wait_reading("Shows 1234")
    client.publish(FRAME, {"columns": [1, 2, 3, 4, 5, 6, 7, 8]})
    wait_equal(lambda: (front.segments, front.columns), ([], [1, 2, 3, 4, 5, 6, 7, 8]))
    client.publish(FRAME, {"cells": [0x1201, 0x2D00]})
    wait_equal(lambda: (front.segments, front.columns), ([0x1201, 0x2D00], []))
    announce("hall", face="matrix")
    front.wait_reading("Shows 1234")


def test_frame_that_no_panel_could_light_is_dropped(page, announce, client):
    announce("hall", face="matrix")
    front = page.panel("hall/front")
    front.wait_reading("Shows 1234")
    for frame in [
        {"columns": [1] * 31}, {"columns": [1] * 520}, {"columns": [256] * 32},
        {"columns": [-1] * 32}, {"columns": "x"}, {"cells": [0x8000]}, {"cells": [0.5]},
        {"cells": [1] * 65}, {"cells": [1], "columns": [1] * 32},
    ]:
        client.publish(FRAME, {"columns": [1] * 32})
        front.wait_reading("Shows a pattern")
        client.publish(FRAME, frame)
        front.wait_reading("Unknown")
        assert front.columns == [0] * 32

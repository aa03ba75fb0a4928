"""Text, glyphs and widgets, judged on the glass."""

import logging

import pytest

import lcdbridge

HEART = (0x00, 0x0A, 0x1F, 0x1F, 0x0E, 0x04, 0x00, 0x00)
LINKS = ["usb", "i2c", "pcf8574", "mcp23017", "mcp23008", "aip31068"]


@pytest.mark.parametrize("link", LINKS)
def test_the_main_job_on_every_link(link):
    simulator = lcdbridge.Simulator(link=link)
    with simulator.open() as lcd:
        lcd.print("Grüße\n21 °C")
        lcd.write("62%", at=(1, 11), width=5, align="right")
    assert simulator.glass().shows("Grüße", "21 °C        62%")
    assert simulator.violations == []


def test_print_takes_a_row_for_each_value_of_any_type(lcd, simulator):
    assert lcd.print("Pi", 3.14) == 0
    assert simulator.glass().text == "Pi\n3.14"
    lcd.print()
    assert simulator.glass().text == ""


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({}, "The quick brown\nfoxes"),
        ({"wrap": "none"}, "The quick brown"),
        ({"wrap": "words", "align": "right"}, " The quick brown\n           foxes"),
    ],
)
def test_print_lays_text_out(lcd, simulator, options, text):
    lcd.print("The quick brown foxes", **options)
    assert simulator.glass().text == text


@pytest.mark.parametrize("options", [{}, {"align": "center"}, {"wrap": "none"}])
def test_print_counts_what_does_not_fit(lcd, options):
    assert lcd.print("x" * 16, "y" * 20, **options) == 4


def test_a_text_far_longer_than_a_command_is_cut(lcd, simulator):
    assert lcd.print("é" * 5000) == 5000 - 32
    assert simulator.glass().shows("é" * 16, "é" * 16)


def test_write_goes_on_from_the_cursor(lcd, simulator):
    lcd.print("Temp")
    lcd.write(21, at=[1, 3])
    print(" °C", end="", file=lcd, flush=True)
    assert simulator.glass().shows("Temp", "   21 °C")
    assert lcd.cursor == (1, 8)


def test_control_characters_and_broken_file_names_stay_text(lcd, simulator):
    lcd.print("a\x00\x01b\udcffc")
    assert simulator.glass().text == "a??b?c"


@pytest.mark.parametrize(
    "dots",
    [
        HEART,
        bytes(HEART),
        iter(HEART[:7]),
        "..... .#.#. ##### ##### .###. ..#.. .....",
        [".....", ".#.#.", 0x1F, 0x1F, ".###.", "..#..", ".....", "....."],
    ],
)
def test_a_glyph_goes_in_an_f_string(lcd, simulator, dots):
    heart = lcd.set_glyph(31, dots)
    lcd.print(f"I {heart:>2} Python")
    assert simulator.glass().dots(0, 3) == HEART == lcd.get_glyph(31)
    assert heart == lcdbridge.glyph(31)
    assert lcd.read()[0] == f"I  {heart} Python     "


def test_a_rom_code_is_sent_as_it_is(lcd, simulator):
    lcd.print(lcdbridge.rom_code(0xF4))
    assert simulator.glass().shows("Ω")


def test_width_counts_cells():
    assert lcdbridge.width("Gru\u0308n" + lcdbridge.glyph(0)) == 5


def test_substitutions_name_what_the_glass_cannot_show(lcd):
    lcd.print("a🦀")
    assert lcd.substitutions() == [lcdbridge.Substitution(at=(0, 1), wanted="🦀", shown="?")]


def lit_columns(glass, row):
    return sum(bin(glass.dots(row, column)[3]).count("1") for column in range(16))


@pytest.mark.parametrize(
    ("value", "options", "dots"),
    [
        (50, {}, 40),
        (0.62, {"maximum": 1, "cells": 10}, 31),
        (-5, {"minimum": -10, "maximum": 10}, 20),
        (-1, {}, 0),
        (1e300, {}, 80),
    ],
)
def test_a_bar_is_filled_to_the_dot(lcd, simulator, value, options, dots):
    lcd.bar(value, at=(1, 0), **options)
    assert lit_columns(simulator.glass(), 1) == dots


def test_a_bar_reaches_the_edge_that_it_grows_towards(lcd, simulator):
    lcd.bar(100, at=(0, 3), direction="left")
    lcd.bar(100, at=(1, 9), direction="up")
    glass = simulator.glass()
    assert (lit_columns(glass, 0), lit_columns(glass, 1)) == (25, 5)


def test_big_digits_take_two_rows(lcd, simulator):
    lcd.big(8, at=(0, 4))
    glass = simulator.glass()
    lit = {(row, column) for row in range(2) for column in range(16) if any(glass.dots(row, column))}
    assert lit == {(row, column) for row in range(2) for column in (4, 5, 6)}


def test_a_marquee_moves_a_column_each_step(lcd, simulator):
    lcd.marquee("0123456789abcdefghij", row=1, step=0.29)
    lcd.sleep(3)
    assert simulator.glass().rows[1] == "abcdefghij   012"
    lcd.sleep(0.29)
    assert simulator.glass().rows[1] == "bcdefghij   0123"


def test_a_tail_is_a_file_for_print_and_logging(lcd, simulator):
    tail = lcd.tail()
    print("one", "two", sep="\n", file=tail)
    logger = logging.Logger("pump")
    logger.addHandler(logging.StreamHandler(tail))
    logger.warning("%d °C", 80)
    assert simulator.glass().shows("two", "80 °C")


def test_the_cursor_and_the_modes(lcd, simulator):
    lcd.print("Menu")
    lcd.cursor = (1, 2)
    lcd.cursor_style = "block"
    glass = simulator.glass()
    assert (glass.cursor, glass.cursor_style) == (lcd.cursor, lcd.cursor_style) == ((1, 2), "block")

    lcd.shift("right", 2)
    assert simulator.glass().text == "  Menu"
    lcd.home()
    lcd.visible = False
    assert (simulator.glass().text, lcd.visible) == ("", False)
    lcd.visible = True
    lcd.set_entry("left")
    lcd.write("abc", at=(1, 2))
    assert simulator.glass().text == "Menu\ncba"

"""Fields, batches, pages and alerts."""

import threading

import pytest

import lcdbridge


@pytest.mark.parametrize(
    ("text", "options", "row"),
    [
        ("ab", {"width": 5}, "#ab   ##########"),
        ("ab", {"width": 5, "align": "right"}, "#   ab##########"),
        ("abcdefg", {"width": 5}, "#abcde##########"),
        ("abcdefg", {"width": 5, "overflow": "ellipsis"}, "#abcd…##########"),
        ("ab", {"width": "rest"}, "#ab"),
        ("abc", {"align": "center"}, "#      abc"),
    ],
)
def test_a_field_fills_its_cells_and_no_others(lcd, simulator, text, options, row):
    lcd.print("#" * 16)
    lcd.write(text, at=(0, 1), **options)
    assert simulator.glass().shows(row), simulator.glass()


def test_a_field_scrolls_by_itself(lcd, simulator):
    lcd.print("[     ]")
    lcd.write("0123456789", at=(0, 1), width=5, overflow="scroll")
    seen = set()
    for _ in range(30):
        lcd.sleep(0.1)
        seen.add(simulator.glass().text)
    assert {"[01234]", "[12345]", "[23456]"} <= seen


def test_clear_takes_one_row(lcd, simulator):
    lcd.print("one", "two")
    lcd.clear(row=0)
    assert simulator.glass().text == "\ntwo"


def test_a_batch_shows_nothing_before_its_end(lcd, simulator):
    lcd.print("old")
    with lcd.batch() as batch:
        lcd.clear()
        with lcd.batch():
            lcd.write("new", width=2)
        lcd.sleep(1)
        assert simulator.glass().text == "old"
    assert (simulator.glass().text, batch.cut) == ("ne", 1)


def draw_and_fail(lcd, failure):
    with lcd.batch():
        lcd.print("new")
        failure()


@pytest.mark.parametrize("error", [ZeroDivisionError, lcdbridge.InputError])
def test_a_batch_that_fails_changes_nothing(lcd, simulator, error):
    lcd.print("old")
    with pytest.raises(error):
        draw_and_fail(lcd, lambda: 1 / 0 if error is ZeroDivisionError else lcd.write("x", at=(5, 0)))
    lcd.write("!")
    assert simulator.glass().text == "old!"


def test_half_of_an_inner_batch_is_never_applied(lcd, simulator):
    def swallow_an_inner_failure():
        with pytest.raises(ZeroDivisionError):
            draw_and_fail(lcd, lambda: 1 / 0)

    with pytest.raises(lcdbridge.InputError, match="inside this one"):
        draw_and_fail(lcd, swallow_an_inner_failure)
    assert simulator.glass().text == ""


def test_another_thread_stays_out_of_a_batch(lcd, simulator):
    other = threading.Thread(target=lambda: lcd.write("kept", at=(1, 0)))

    def let_it_try_and_fail():
        other.start()
        other.join(0.2)
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        draw_and_fail(lcd, let_it_try_and_fail)
    other.join()
    assert simulator.glass().text == "\nkept"


def test_pages_take_turns_over_main(lcd, simulator):
    lcd.configure(rotate=1.5)
    lcd.print("main")
    lcd.page("cpu").print("CPU")
    lcd.page("disk").print("Disk")
    seen = []
    for _ in range(4):
        seen.append(simulator.glass().text)
        lcd.sleep(1.6)
    assert seen == ["CPU", "Disk", "CPU", "Disk"]
    assert lcd.read()[0].strip() == "main"
    assert [(page.name, page.priority) for page in lcd.pages()] == [("main", 0), ("cpu", 50), ("disk", 50)]


def test_show_brings_a_covered_page_forward(lcd, simulator):
    lcd.page("high", priority=90).print("high")
    low = lcd.page("low")
    low.print("low")
    assert lcd.pages()[2].state == "covered"
    low.show()
    assert simulator.glass().text == "low"


def test_a_page_that_has_expired_comes_back_as_it_was_asked_for(lcd, simulator):
    lcd.print("Host is down")
    page = lcd.page("load", priority=70, expire=2.5)
    for _ in range(2):
        assert page.print("x" * 33) == 1
        info = lcd.pages()[1]
        assert (info.priority, info.expire, info.state) == (70, 2.5, "shown")
        assert simulator.glass().shows("x" * 16, "x" * 16)
        lcd.sleep(3)
        assert simulator.glass().text == "Host is down"


def test_a_with_block_removes_its_page_whether_or_not_it_was_drawn_on(lcd, simulator):
    with lcd.page("unused"), lcd.page("job") as page:
        page.print("Working")
        assert simulator.glass().text == "Working"
    with pytest.raises(ZeroDivisionError), lcd.page("failed") as page:
        1 / page.print("Working")
    assert [page.name for page in lcd.pages()] == ["main"]


def test_alerts_queue_and_then_uncover_the_screen(lcd, simulator):
    lcd.alert("Door", seconds=2, align="center")
    lcd.alert("Window", seconds=60)
    lcd.print("beneath")
    assert simulator.glass().text == "      Door"
    lcd.sleep(2.5)
    assert simulator.glass().text == "Window"
    lcd.dismiss_alerts()
    assert simulator.glass().text == "beneath"

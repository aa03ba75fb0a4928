"""Bad input and missing devices."""

import contextlib
import inspect
import math
import pickle
import random

import pytest

import lcdbridge

BAD_INPUT = [
    ("lcd.write('x', at=(2, 0))", "row 2 .* 0 to 1"),
    ("lcd.write('x', at=(-1, 0))", "row cannot be -1; use 0 to 1"),
    ("lcd.write('x', at=(0, 10**30))", "column cannot be 1000.*; use 0 to 15"),
    ("lcd.write('x', at=(0, 12), width=5)", "5 cells .* 1 to 4"),
    ("lcd.write('x', width=255)", "width cannot be 255; use 1 to 16"),
    ("lcd.write('x', width=0)", "width cannot be 0; use 1 to 16"),
    ("lcd.write('x', width='all')", "'all'; .* 'rest'"),
    ("lcd.write('x', overflow='')", "''; .* cut, ellipsis, scroll"),
    ("lcd.print('x', align='middle')", "'middle'; .* left, center, right"),
    ("lcd.bar(float('nan'), at=(0, 0))", "nan; use a finite number"),
    ("lcd.bar(1, at=(0, 0), maximum=0)", "maximum cannot be 0; use more than the minimum, 0"),
    ("lcd.big('x')", "'x' has no big form"),
    ("lcd.marquee('x', step=-1)", "step cannot be -1; use 0.02 to 65 seconds"),
    ("lcd.marquee('x' * 701)", "701 bytes .* 700"),
    ("lcd.set_glyph(32, [0] * 8)", "glyph 32; .* 0 to 31"),
    ("lcd.set_glyph(0, [32] * 8)", "32; use 0 to 31"),
    ("lcd.set_glyph(0, [0] * 9)", "9 rows; give 8"),
    ("lcd.set_glyph(0, '#### ' * 8)", "'####'; draw 5 dots"),
    ("lcd.configure(contrast=10, backlight=101)", "101 .* 0 to 100"),
    ("lcd.configure(repair=0.0001)", "1 ms .* 100 ms"),
    ("lcd.configure(bus='spi')", "'spi'; use parallel, pcf8574"),
    ("lcd.page('')", "0 bytes; use 1 to 32"),
    ("lcd.page('a', priority=100)", "100; use 0 to 99"),
    ("lcd.page('a', expire=-1)", "expire cannot be -1; use 0 to"),
    ("lcd.page('a').show()", "no page"),
    ("lcd.alert('x', seconds=0)", "cannot be 0; use 0.001 to"),
    ("lcd.sleep(float('inf'))", "inf; use 0 to"),
    ("lcdbridge.open('serial')", '"serial" is no device; use usb'),
    ("lcdbridge.open('sim', module='17x2')", "'17x2'; .* 16x2"),
    ("lcdbridge.Simulator('40x4', link='pcf8574')", "40x4 .* two E lines"),
    ("lcd.simulator.inject('flood')", "'flood'"),
    ("lcd.simulator.glass().dots(2, 0)", "2; use 0 to 1"),
]


@pytest.mark.parametrize(("code", "message"), BAD_INPUT)
def test_bad_input_names_the_value_and_the_limit_and_changes_nothing(lcd, simulator, code, message):
    lcd.print("before")
    before = (simulator.glass(), lcd.settings(), lcd.pages())
    with pytest.raises(ValueError, match=message) as raised:
        eval(code)
    assert isinstance(raised.value, lcdbridge.Error)
    assert (simulator.glass(), lcd.settings(), lcd.pages()) == before


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("lcd.print(b'x')", "decode"),
        ("lcd.write('x', at=1)", r"\(row, column\), not 1"),
        ("lcd.write('x', at=(0.5, 0))", "whole number, not 0.5"),
        ("lcd.bar('50', at=(0, 0))", "a number, not '50'"),
        ("lcd.configure(brightness=1)", "brightness.*backlight"),
    ],
)
def test_a_wrong_type_is_a_type_error(lcd, code, message):
    with pytest.raises(TypeError, match=message):
        eval(code)


ODD_VALUES = [
    *(None, True, 0, 1, 2, -1, 255, 256, 65536, 2**64, -(10**5000), 0.5, 1e308, -1e308, math.nan, math.inf),
    *("", "left", "rest", "scroll", "\0", "\ud800", "\U0010ffff", "e\u0301" * 900, b"\xff", object()),
    *((), (0, 0), (1, 15), (255, 255), (-1, None), [31] * 8, {}),
]
METHODS = "print write clear bar big marquee set_glyph get_glyph alert shift set_entry page configure"


@pytest.mark.parametrize("name", METHODS.split())
def test_no_argument_causes_a_panic_or_stops_the_display(simulator, name):
    choose = random.Random(name).choice
    lcd = simulator.open()
    method = getattr(lcd, name)
    for _ in range(150):
        values = []
        options = {}
        for parameter in inspect.signature(method).parameters.values():
            if parameter.kind is parameter.VAR_KEYWORD:
                options[choose(sorted(lcdbridge.Settings.__annotations__))] = choose(ODD_VALUES)
            elif parameter.kind is not parameter.KEYWORD_ONLY:
                values.append(choose(ODD_VALUES))
            elif parameter.default is parameter.empty or choose([True, False]):
                options[parameter.name] = choose(ODD_VALUES)
        # A panic would be a BaseException, and a thread that had died a DeviceError.
        with contextlib.suppress(ValueError, TypeError):
            method(*values, **options)
    lcd.dismiss_alerts()
    lcd.set_entry()
    lcd.print("alive")
    assert simulator.glass().text == "alive"


@pytest.mark.parametrize(
    ("device", "remedy"),
    [
        ("sim:{}/none", "lcdbridge sim --socket"),
        ("pcf8574:{}/none", "enable I2C"),
        ("i2c:{}/none", "enable I2C"),
    ],
)
def test_a_missing_device_is_an_os_error(tmp_path, device, remedy):
    with pytest.raises(OSError, match=f"none.*{remedy}") as raised:
        lcdbridge.open(device.format(tmp_path))
    assert isinstance(raised.value, lcdbridge.Error)
    # It must survive the trip from a multiprocessing worker.
    assert type(pickle.loads(pickle.dumps(raised.value))) is lcdbridge.NotFoundError


def test_a_missing_usb_bridge_is_an_os_error():
    assert "NO-SUCH-BRIDGE" not in [bridge.serial for bridge in lcdbridge.usb_bridges()]
    with pytest.raises(FileNotFoundError, match="NO-SUCH-BRIDGE"):
        lcdbridge.open("usb:NO-SUCH-BRIDGE")


def test_a_bad_variable_is_named(monkeypatch):
    monkeypatch.setenv("LCDBRIDGE_DEVICE", "lcd")
    with pytest.raises(ValueError, match="LCDBRIDGE_DEVICE"):
        lcdbridge.open()


def test_closing_reports_an_lcd_that_never_got_the_text(simulator):
    simulator.inject("absent")
    with simulator.open() as lcd:
        lcd.status()
    with pytest.raises(lcdbridge.NoLcdError), simulator.open() as lcd:
        lcd.print("Hello")
    assert lcd.closed


def test_a_display_that_is_never_closed_warns_instead(simulator):
    simulator.inject("absent")
    with pytest.warns(RuntimeWarning, match="does not answer"):
        simulator.open().print("Hello")


def test_a_closed_display_says_so(lcd):
    page = lcd.page("a")
    lcd.close()
    with pytest.raises(ValueError, match="closed"):
        page.print("x")


def test_waiting_for_keys_that_are_not_there():
    with pytest.raises(lcdbridge.UnsupportedError, match="no keys"):
        lcdbridge.Simulator(link="pcf8574").open().wait_for_key(timeout=1)

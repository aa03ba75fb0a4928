"""The code in the manual runs, and everything public is documented."""

import inspect
import re
import runpy
from pathlib import Path

import pytest

import lcdbridge

PACKAGE = Path(__file__).parents[1]
PAGES = [PACKAGE / "README.md", PACKAGE / "../../docs/python.md", PACKAGE / "../../README.md"]
BLOCKS = [
    block for page in PAGES for block in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S)
]


def test_the_manual_has_blocks():
    """With none, pytest would skip the next test and report no failure."""
    assert BLOCKS


@pytest.mark.parametrize("block", BLOCKS, ids=range(len(BLOCKS)))
def test_a_block_of_the_manual(block, monkeypatch, tmp_path):
    simulators = []

    def open_simulated(device="usb", *, module=None):
        simulators.append(lcdbridge.Simulator(module, link=device.split(":")[0]))
        return simulators[-1].open()

    monkeypatch.setattr(lcdbridge, "open", open_simulated)
    monkeypatch.chdir(tmp_path)
    names = {"lcdbridge": lcdbridge, "lcd": open_simulated("mcp23017")}
    exec(block, names)
    for name, test in list(names.items()):
        if name.startswith("test_"):
            test()
    assert [simulator.violations for simulator in simulators] == [[]] * len(simulators)


def test_the_monitor_example(lcd, simulator):
    draw = runpy.run_path(str(PACKAGE / "examples/monitor.py"))["draw"]
    draw(lcd, "raspberry", "12:30", 1.0)
    assert simulator.glass().shows("raspberry  12:30", "100% " + "█" * 11)


def test_everything_public_has_a_docstring():
    public = [getattr(lcdbridge, name) for name in lcdbridge.__all__]
    members = [
        member
        for owner in public
        for name, member in vars(owner).items()
        if not name.startswith("_") and (inspect.isfunction(member) or isinstance(member, property))
    ]
    assert len(members) > 50
    assert [thing for thing in public + members if not thing.__doc__] == []

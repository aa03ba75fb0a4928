//! lcd4linux with its MatrixOrbital driver, which has no cursor and no big digits.

use lcdbridge_protocol::Setting;
use lcdbridge_sim::Setup;
use lcdbridge_tests::{debian, project};

use crate::port::{Port, SIZES, has_bar_to_the_right, has_bar_upwards};

const MODELS: [&str; 3] = ["LK162-12", "LK202-25", "LK204-25"];
const WIDGETS: &str = "
Widget Corner {
    class 'Text'
    expression 'end'
    width 3
}
Widget Diamond {
    class 'Icon'
    speed 1000
    Bitmap {
        Row1 '..*..'
        Row2 '.*.*.'
        Row3 '*...*'
        Row4 '.*.*.'
        Row5 '..*..'
        Row6 '.....'
        Row7 '.....'
        Row8 '*****'
    }
}
Widget Level {
    class 'Bar'
    expression 11
    min 0
    max 16
    length 2
    direction 'N'
}
Layout Main {";

fn start(setup: Setup, changes: &[(&str, &str)]) -> Port {
    let mut port = Port::new(setup);
    let pty = port.path("pty");
    let changes = [changes, &[("/dev/ttyACM0", pty.to_str().unwrap())]].concat();
    let configuration = project::adapt(&project::code_block("clients.md", "lcd4linux"), &changes);
    // Its D-Bus plug-in would otherwise connect to the machine's buses.
    let no_bus = format!("unix:path={}", port.path("no-bus").display());
    let mut program = debian::command("usr/sbin/lcd4linux");
    program.env("DBUS_SYSTEM_BUS_ADDRESS", &no_bus).env("DBUS_SESSION_BUS_ADDRESS", &no_bus);
    port.start(program.args(["-F", "-v", "-q", "-f"]), &configuration);
    port
}

#[test]
fn text_a_bar_an_icon_and_the_light() {
    for (size, model) in SIZES.into_iter().zip(MODELS) {
        let dark = Setup::new(size.parse().unwrap()).with_setting(Setting::Backlight(0));
        let (columns, rows) = size.split_once('x').unwrap();
        let (columns, rows): (usize, usize) = (columns.parse().unwrap(), rows.parse().unwrap());
        let more = format!("{WIDGETS}\nRow1.Col8 'Diamond'\nRow{rows}.Col{} 'Corner'", columns - 2);
        let changes = [
            ("LK204-25", model),
            ("Row1.Col1 'System'", "Row2.Col1 'System'"),
            ("Row2.Col1 'Load'", "Row1.Col1 'Load'"),
            ("width 16", "width 5"),
            ("loadavg(1)\n    max 4\n    length 16", "23\n    min 0\n    max 30\n    length 6"),
            ("Layout Main {", &more),
        ];
        start(dark, &changes).wait_for("the layout", |glass| {
            let text = glass.rows();
            let light = glass.light();
            (text[1].starts_with("Linux") && text[rows - 1].ends_with(" end"))
                && has_bar_to_the_right(glass, 0, 7, 23)
                && glass.dots(0, 7) == [0x04, 0x0a, 0x11, 0x0a, 0x04, 0, 0, 0x1f]
                && (light.backlight, light.contrast) == (100, Some(51))
        });
    }
}

#[test]
fn an_upright_bar_with_the_backlight_off() {
    let layout = format!("{WIDGETS}\nRow1.Col9 'Level'");
    let changes = [
        ("LK204-25", "LK162-12"),
        ("Backlight 255", "Backlight 0"),
        ("width 16", "width 5"),
        ("Row2.Col1 'Load'", ""),
        ("Layout Main {", &layout),
    ];
    start(Setup::default(), &changes)
        .wait_for("the bar", |glass| has_bar_upwards(glass, 8, 11) && glass.light().backlight == 0);
}

#[test]
fn the_manuals_configuration_works_as_it_stands() {
    start(Setup::new("20x4".parse().unwrap()), &[])
        .wait_for("text", |glass| glass.rows()[0].trim() == "Linux");
}

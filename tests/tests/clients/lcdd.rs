//! LCDproc's server with its MtxOrb driver.

use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::time::Duration;

use lcdbridge_protocol::frame::{NO_ID, encode_request};
use lcdbridge_protocol::reply::Key;
use lcdbridge_protocol::{Command, LcdBus, MAX_FRAME, Setting};
use lcdbridge_sim::{Glass, Setup};
use lcdbridge_tests::{debian, project};

use crate::port::{Port, SIZES, has_bar_to_the_right, has_bar_upwards};

/// LCDd, and a client of it that has one screen in the foreground.
struct Lcdd {
    port: Port,
    client: BufReader<TcpStream>,
    widgets: usize,
}

impl Lcdd {
    fn start(setup: Setup, size: &str, kind: &str) -> Self {
        let mut port = Port::new(setup);
        let address = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap();
        let configuration = project::adapt(
            &project::code_block("clients.md", "ini"),
            &[
                ("DriverPath=/", &format!("DriverPath={}", debian::path("").display())),
                ("Port=13666", &format!("Port={}", address.port())),
                ("/dev/ttyACM0", port.path("pty").to_str().unwrap()),
                ("Size=20x4", &format!("Size={size}")),
                ("Type=lkd", &format!("Type={kind}")),
            ],
        );
        port.start(debian::command("usr/sbin/LCDd").args(["-f", "-s", "0", "-c"]), &configuration);
        // LCDd listens before it draws, so by then the address is its own.
        port.wait_for("LCDd's own screen", |glass| glass.text().contains("LCDproc"));
        let client = TcpStream::connect(address).unwrap();
        client.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let mut lcdd = Self { port, client: BufReader::new(client), widgets: 0 };
        lcdd.ask("hello", "connect");
        lcdd.ask("screen_add s", "success");
        lcdd.set_screen("-priority foreground -heartbeat off");
        lcdd
    }

    fn ask(&mut self, request: &str, answer: &str) {
        self.client.get_mut().write_all(format!("{request}\n").as_bytes()).unwrap();
        self.hear(answer);
    }

    fn hear(&mut self, start: &str) {
        let mut lines = (&mut self.client).lines().map(Result::unwrap);
        let line = lines.find(|line| line.starts_with(start) || line.starts_with("huh?")).unwrap();
        assert!(line.starts_with(start), "{line}");
    }

    fn set_screen(&mut self, options: &str) {
        self.ask(&format!("screen_set s {options}"), "success");
    }

    /// Replaces the widgets. Each is a kind and its values.
    fn show(&mut self, widgets: &[(&str, &str)]) {
        for number in 0..std::mem::replace(&mut self.widgets, widgets.len()) {
            self.ask(&format!("widget_del s w{number}"), "success");
        }
        for (number, (kind, values)) in widgets.iter().enumerate() {
            self.ask(&format!("widget_add s w{number} {kind}"), "success");
            self.ask(&format!("widget_set s w{number} {values}"), "success");
        }
    }
}

/// LCDd's big 0 and 4 on two rows and on four, as `outline` gives them.
const TWO_ROWS: &[&str] = &[
    "  ###########         ###     ###",
    "  ###     ###         ###     ###",
    "  ###     ###         ###########",
    "  ###     ###                 ###",
    "  ###########                 ###",
];
const FOUR_ROWS: &[&str] = &[
    "   #### ##                    ##",
    "##        ##             ##   ##",
    "##        ##           ##     ##",
    "##        ##        ##        ##",
    "##        ##        ## #### ####",
    "##        ##                  ##",
    "   #### ##                    ##",
    "",
];

/// The glass's dots, without any line that repeats the one above.
fn outline(glass: &Glass) -> Vec<String> {
    let (rows, columns) = glass.size();
    let line = |line: usize| {
        let cells = (0..columns).map(|column| format!("{:05b}", glass.dots(line / 8, column)[line % 8]));
        cells.collect::<String>().replace('0', " ").replace('1', "#").trim_end().to_owned()
    };
    let mut lines: Vec<String> = (0..rows * 8).map(line).collect();
    lines.dedup();
    lines
}

fn tour(size: &str, kind: &str) {
    let mut lcdd = Lcdd::start(Setup::new(size.parse().unwrap()), size, kind);
    let (rows, columns) = lcdd.port.bridge.bench().glass().size();

    // The last cell is written too, which must not scroll.
    lcdd.show(&[("string", "1 1 {Hello, LCDd}"), ("string", &format!("{} {rows} end", columns - 2))]);
    let text = format!("Hello, LCDd{}{:>columns$}", "\n".repeat(rows - 1), "end");
    lcdd.port.wait_for("text", |glass| glass.text() == text);

    lcdd.show(&[("hbar", "1 1 23"), ("hbar", "1 2 41")]);
    lcdd.port.wait_for("bars", |glass| {
        has_bar_to_the_right(glass, 0, columns, 23) && has_bar_to_the_right(glass, 1, columns, 41)
    });
    lcdd.show(&[("vbar", &format!("1 {rows} 11")), ("vbar", &format!("2 {rows} 6"))]);
    lcdd.port.wait_for("upright bars", |glass| has_bar_upwards(glass, 0, 11) && has_bar_upwards(glass, 1, 6));

    lcdd.show(&[("num", "1 0"), ("num", "5 4")]);
    lcdd.port.wait_for("big digits", |glass| outline(glass) == if rows == 2 { TWO_ROWS } else { FOUR_ROWS });

    lcdd.show(&[("icon", "1 1 BLOCK_FILLED"), ("icon", "2 1 ARROW_RIGHT"), ("icon", "3 1 ARROW_UP")]);
    lcdd.port.wait_for("icons", |glass| {
        let arrow = glass.dots(0, 2);
        glass.text().starts_with("█→") && arrow[..2] == [0x04, 0x0e] && arrow[3..7] == [0x04; 4]
    });

    lcdd.set_screen("-cursor under -cursor_x 7 -cursor_y 2");
    lcdd.port.wait_for("the cursor", |glass| {
        glass.cursors().iter().map(|c| (c.row, c.column, c.underline)).eq([(1, 6, true)])
    });
    assert_resending_is_free(&mut lcdd);
    lcdd.set_screen("-cursor off -backlight off");
    lcdd.port.wait_for("the dark", |glass| glass.light().backlight == 0 && glass.cursors().is_empty());
    lcdd.set_screen("-backlight on");
    lcdd.port.wait_for("the light", |glass| glass.light().backlight == 100);
}

/// LCDd repeats its glyph, cursor and backlight all the while.
fn assert_resending_is_free(lcdd: &mut Lcdd) {
    let bridge = lcdd.port.bridge.clone();
    bridge.settle();
    let cost = || (bridge.bench().lcd(|lcd| lcd.counters().pulses), bridge.flash().steps());
    let before = cost();
    // Another client dims the backlight, which takes no pulse. Its return shows that LCDd has sent its settings again.
    let mut buffer = [0; MAX_FRAME];
    let dim = Command::Configure([Setting::Backlight(7)].into());
    let dim = encode_request(NO_ID, &dim, &mut buffer).unwrap();
    for _ in 0..4 {
        bridge.connect().unwrap().write(dim).unwrap();
        bridge.settle();
        lcdd.port.wait_for("LCDd's own backlight", |glass| glass.light().backlight == 100);
    }
    assert_eq!(cost(), before);
}

#[test]
fn as_type_lcd() {
    SIZES.iter().for_each(|size| tour(size, "lcd"));
}

#[test]
fn as_type_lkd() {
    SIZES.iter().for_each(|size| tour(size, "lkd"));
}

#[test]
fn the_plates_keys_reach_a_client() {
    let mut lcdd = Lcdd::start(Setup::default().with_bus(LcdBus::Mcp23017 { address: 0x20 }), "16x2", "lkd");
    lcdd.ask("client_add_key -exclusively Up", "success");
    lcdd.port.bridge.bench().set_key(Key::Up, true);
    lcdd.hear("key Up");
}

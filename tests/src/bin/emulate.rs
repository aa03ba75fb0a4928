//! `cargo xtask emulate`: the image in the emulator, with its vendor interface on a socket.

use std::error::Error;
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Read, Write};
use std::num::NonZeroU32;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::Parser;
use lcdbridge::{Module, Wiring};
use lcdbridge_sim::{Glass, Listener, Style};
use lcdbridge_tests::emulator::{Emulator, Rig, Setup, VENDOR_IN, VENDOR_OUT, uf2};
use signal_hook::consts::{SIGINT, SIGTERM};

/// The most virtual time between two looks at the socket.
const SLICE: Duration = Duration::from_millis(5);
/// The glass is drawn once it has stood still for this long, or has kept changing for ten times as long.
const STILL: Duration = Duration::from_millis(20);

/// Runs the RP2040 image in an emulator, and draws its glass. Reach it with `lcdbridge --device sim:PATH`.
///
/// As on USB, clients take turns. SIGINT or SIGTERM ends it. It exits 1 if the image broke the LCD's timing.
#[derive(Parser)]
#[command(name = "cargo xtask emulate", bin_name = "cargo xtask emulate")]
struct Options {
    /// Where to listen
    #[arg(long, value_name = "PATH")]
    socket: PathBuf,
    /// A part number, or a size such as 20x4
    #[arg(long, default_value_t = Module::Pc1602WrfFso)]
    module: Module,
    /// 4bit, 8bit, 4bit-rw or 8bit-rw
    #[arg(long, default_value_t = Wiring::EightBitRw)]
    wiring: Wiring,
    /// The LCD controller's clock, if not nominal. The image is not told
    #[arg(long, value_name = "KHZ")]
    oscillator: Option<NonZeroU32>,
    /// Record the module's pins as a VCD
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

fn main() -> ExitCode {
    run(Options::parse()).map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(options: Options) -> Result<(), Box<dyn Error>> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&stop))?;
    }
    let path = &options.socket;
    let listener = Listener::bind(path).map_err(|error| format!("cannot listen at {path:?}: {error}"))?;
    let create = |path| File::create(path).map_err(|error| format!("cannot create {path:?}: {error}"));
    let trace = options.trace.as_ref().map(create).transpose()?;

    let setup = Setup { module: options.module, wiring: options.wiring, ..Setup::default() };
    let rig = Rig::with_lcd(setup, &[], |mut lcd| {
        if let Some(khz) = options.oscillator {
            lcd = lcd.with_oscillator_khz(khz);
        }
        trace.into_iter().fold(lcd, |lcd, file| lcd.with_trace(BufWriter::new(file)))
    });
    let board = &mut *rig.board();
    eprintln!("the image is running; use `lcdbridge --device sim:{}`", path.display());

    let mut client = None;
    let mut view = View::default();
    let mut paced_at = Instant::now();
    while !stop.load(Ordering::Relaxed) {
        if !board.usb_configured() {
            client = None;
            plug_in(board)?;
        }
        client = client.or_else(|| listener.accept().filter(|stream| stream.set_nonblocking(true).is_ok()));
        let busy = exchange(board, &mut client);
        // Virtual time keeps up with the wall clock where it can, and runs ahead for a waiting client.
        if !busy {
            std::thread::sleep(Duration::from_millis(1));
        }
        let elapsed = std::mem::replace(&mut paced_at, Instant::now()).elapsed();
        board.run_until_usb(if busy { SLICE } else { elapsed.min(SLICE) });
        view.update(board)?;
    }

    board.run(5 * STILL);
    view.draw(board.glass())?;
    board.lcd().finish_trace().map_err(|error| format!("cannot write the trace: {error}"))?;
    let violations = board.lcd().violations();
    if violations.is_empty() { Ok(()) } else { Err(violations.to_string().into()) }
}

fn plug_in(board: &mut Emulator) -> Result<(), String> {
    // Whatever the chip has started, it is on the bus once this returns.
    board.usb_reset().map_err(|error| format!("the board does not attach: {error:?}"))?;
    if board.state().in_boot_loader {
        eprintln!("the chip is in its boot loader; installing the image again");
        board.install(&uf2());
    }
    board.usb_enumerate().map_err(|error| format!("the image does not enumerate: {error:?}"))
}

/// Moves a packet from the client and all waiting packets to it. Returns whether the client sent any.
fn exchange(board: &mut Emulator, client: &mut Option<UnixStream>) -> bool {
    while let Ok(packet) = board.usb_in(VENDOR_IN) {
        // What a client has no room for is dropped, as the image itself would drop it.
        _ = client.as_mut().map(|client| client.write(&packet));
    }
    let mut packet = [0; 64];
    match client.as_mut().map(|client| client.read(&mut packet)) {
        // A failure is a reboot, which the caller sees next.
        Some(Ok(length @ 1..)) => {
            return board.usb_write(VENDOR_OUT, packet.len(), &packet[..length]).is_ok();
        }
        Some(Err(error)) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
        _ => *client = None,
    }
    false
}

/// The glass on standard output: in place on a terminal, else each picture after the last.
#[derive(Default)]
struct View {
    seen: Option<Glass>,
    drawn: Option<Glass>,
    next_look: Duration,
    /// How many looks in a row have found the glass changed.
    restless_looks: u8,
}

impl View {
    fn update(&mut self, board: &mut Emulator) -> io::Result<()> {
        if board.now() < self.next_look {
            return Ok(());
        }
        self.next_look = board.now() + STILL;
        let glass = board.glass();
        self.restless_looks += 1;
        if self.seen.replace(glass.clone()).as_ref() == Some(&glass) || self.restless_looks == 10 {
            self.restless_looks = 0;
            self.draw(glass)?;
        }
        Ok(())
    }

    fn draw(&mut self, glass: Glass) -> io::Result<()> {
        let mut out = io::stdout().lock();
        let in_place = out.is_terminal();
        let coloured = in_place && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let style = if coloured { Style::Ansi } else { Style::Plain };
        let (old, new) = (self.drawn.as_ref().map(|old| old.draw(style)), glass.draw(style));
        self.drawn = Some(glass);
        match old {
            Some(old) if old == new => Ok(()),
            Some(old) if in_place => write!(out, "\x1b[{}F\x1b[J{new}", old.lines().count()),
            _ => write!(out, "{new}"),
        }
    }
}

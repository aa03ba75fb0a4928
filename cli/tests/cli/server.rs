//! `sim --socket`, and what needs a bridge that outlives a command.

use std::{
    fs,
    io::{self, BufRead, BufReader, Write},
    net::Shutdown,
    os::unix::net::{UnixListener, UnixStream},
    path::{Path, PathBuf},
    process::{Child, Command},
    sync::mpsc::{self, Receiver},
    thread,
    time::{Duration, Instant},
};

use serde_json::Value;

use crate::{
    flash,
    harness::{Outcome, command, finish, pipe, quoted, rows},
};

const PATIENCE: Duration = Duration::from_secs(60);

/// A process that is killed if the test ends first.
struct Running(Option<Child>);

impl Running {
    fn start(arguments: &str) -> Self {
        Self(Some(command(arguments).spawn().unwrap()))
    }

    fn child(&mut self) -> &mut Child {
        self.0.as_mut().unwrap()
    }

    fn feed(&mut self, bytes: &[u8]) {
        self.child().stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn signal(mut self, name: &str) -> Outcome {
        let kill = format!("kill -{name} {}", self.child().id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let _open_until_it_ends = self.child().stdin.take();
        self.finish()
    }

    fn finish(mut self) -> Outcome {
        finish(self.0.take().unwrap(), "")
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}

pub struct Server {
    process: Running,
    socket: PathBuf,
    glasses: Receiver<Value>,
}

impl Server {
    pub fn start(folder: &Path, options: &str) -> Self {
        let socket = folder.join("lcd");
        let mut process = Running::start(&format!("--json sim --socket {} {options}", quoted(&socket)));
        let (sender, glasses) = mpsc::channel();
        let lines = BufReader::new(process.child().stdout.take().unwrap()).lines().map_while(Result::ok);
        thread::spawn(move || {
            lines.filter_map(|line| serde_json::from_str(&line).ok()).try_for_each(|glass| sender.send(glass))
        });
        glasses.recv_timeout(PATIENCE).expect("the first glass, which comes once it listens");
        Self { process, socket, glasses }
    }

    fn on(&self, arguments: &str) -> String {
        format!("--device sim:{} {arguments}", quoted(&self.socket))
    }

    fn run(&self, arguments: &str) -> Outcome {
        pipe("", &self.on(arguments))
    }

    #[track_caller]
    pub fn await_glass(&self, wanted: &str) {
        self.await_glass_that(&format!("is {wanted:?}"), |glass| glass == wanted);
    }

    #[track_caller]
    pub fn await_glass_that(&self, what: &str, is_wanted: impl Fn(&str) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        let mut seen = None;
        while !seen.as_deref().is_some_and(&is_wanted) {
            let next = self.glasses.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let next = next.unwrap_or_else(|_| panic!("wanted a glass that {what}, last saw {seen:?}"));
            seen = Some(rows(&next["glass"]["rows"]));
        }
    }

    /// Ends it, and gives the glass at rest.
    fn stop(self, signal: &str) -> String {
        let outcome = self.process.signal(signal);
        if signal == "INT" {
            outcome.ended_by_sigint();
        } else {
            outcome.says(0, "listening");
        }
        rows(&self.glasses.iter().last().unwrap()["glass"]["rows"])
    }
}

#[test]
fn it_keeps_the_screen_and_a_signal_completes_its_files() {
    for signal in ["INT", "TERM"] {
        let folder = tempfile::tempdir().unwrap();
        let trace = folder.path().join("a.vcd");
        let pty = folder.path().join("tty");
        let server =
            Server::start(folder.path(), &format!("--trace {} --pty {}", quoted(&trace), quoted(&pty)));
        assert_eq!(server.run("print Hello").ok().stdout, "");
        server.run("write --at 1,0 Café").ok();
        assert_eq!(server.run("read").ok().stdout, "Hello           \nCafé            \n");
        pipe("", &format!("sim --socket {} --trace {}", quoted(&server.socket), quoted(&trace)))
            .says(1, "in use");
        fs::write(&pty, b"\xfe\x58serial").unwrap();
        server.await_glass("serial|");
        assert_eq!(server.stop(signal), "serial|");

        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1, "the socket and the link are removed");
        let trace = fs::read_to_string(trace).unwrap();
        assert!(trace.starts_with('$') && trace.ends_with('\n') && trace.lines().count() > 1_000);
    }
}

#[test]
fn a_refused_command_leaves_the_screen_and_the_settings() {
    let folder = tempfile::tempdir().unwrap();
    let server = Server::start(folder.path(), "");
    server.run("print Kept").ok();
    for arguments in [
        "--module 20x4 write --at 4,0 x",
        "raw instruction 01 b0",
        "cursor --style block --at 0,16",
        "bar 1 2 3",
    ] {
        server.run(arguments).says(2, "error");
    }
    pipe("clear\nwrite --at 2,0 x", &server.on("run -")).refused("line 2");
    assert_eq!(server.run("cursor").ok().stdout, "0,4 off\n");
    assert_eq!(server.run("config get module").ok().stdout, "PC1602WRF-FSO\n");
    assert_eq!(server.stop("TERM"), "Kept|");
}

#[test]
fn the_global_options_change_unsaved_settings() {
    let folder = tempfile::tempdir().unwrap();
    let server = Server::start(folder.path(), "--module 20x4");
    let info = |options: &str| {
        let info = server.run(&format!("--json info {options}")).ok().json();
        format!("{} {} {} {}", info["module"], info["rom"], info["wiring"], info["unsaved"]).replace('"', "")
    };
    assert_eq!(info("--module 20x4 --rom a00 --wiring 8bit-rw"), "20x4 a00 8bit-rw false");
    assert_eq!(info("--rom a02 --wiring 8bit"), "20x4 a02 8bit true");
    assert_eq!(info(""), "20x4 a02 8bit true");
    assert_eq!(info("--module PC1602LRS-KNH"), "PC1602LRS-KNH 0t 8bit true");
    server.run("reboot").ok();
    assert_eq!(info(""), "20x4 a00 8bit-rw false");
}

#[test]
fn tail_shows_a_partial_line_and_outlasts_the_bridge() {
    let folder = tempfile::tempdir().unwrap();
    let server = Server::start(folder.path(), "");
    let mut tail = Running::start(&server.on("tail"));
    tail.feed(b"one\ntwo\ncafe");
    server.await_glass("two|cafe");
    tail.feed("\u{301}".as_bytes());
    server.await_glass("two|café");
    server.run("reboot").ok();
    server.await_glass("two|café");

    server.stop("TERM");
    tail.feed(b"\nmissed\n");
    let mut warning = String::new();
    let mut stderr = BufReader::new(tail.child().stderr.take().unwrap());
    stderr.read_line(&mut warning).unwrap();
    assert!(warning.contains("disconnected"), "{warning}");
    let server = Server::start(folder.path(), "");
    server.await_glass("café|missed");
    tail.signal("TERM").ok();
}

#[test]
fn a_follower_waits_for_a_bridge_that_is_absent_at_the_start() {
    // More than a pipe holds, so the feeding ends only if the command reads while it waits.
    let flood = "1\n".repeat(200_000);
    for (arguments, last_line, wanted) in
        [("tail", "last\n", "1|last"), ("bar --cells 4", "100\n", "████|"), ("big", "1\n", "  █|  █")]
    {
        let folder = tempfile::tempdir().unwrap();
        let mut early =
            Running::start(&format!("--device sim:{} {arguments}", quoted(folder.path().join("lcd"))));
        early.feed((flood.clone() + last_line).as_bytes());
        let server = Server::start(folder.path(), "");
        server.await_glass(wanted);
        let outcome = early.finish().says(0, "tries again every second");
        assert_eq!(outcome.stderr.matches("warning").count(), 1, "{outcome:?}");
    }
}

#[test]
fn a_follower_whose_input_has_ended_gives_up_on_a_bridge_that_never_comes() {
    pipe("x\n", "--device sim:nowhere tail").says(1, "error: ");
}

#[test]
fn sigint_ends_every_command_the_same_way() {
    for (arguments, input, wanted) in [
        ("tail", "x\n", "x|"),
        ("bar --cells 1", "100\n", "█|"),
        ("run -", "print x\nsleep 1h", "x|"),
        ("run -", "print x\nkeys --follow", "x|"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let server = Server::start(folder.path(), "--link mcp23017");
        let mut long = Running::start(&server.on(arguments));
        long.feed(input.as_bytes());
        if arguments == "run -" {
            drop(long.child().stdin.take());
        }
        server.await_glass(wanted);
        long.signal("INT").ended_by_sigint();
    }
}

#[test]
fn a_script_prints_each_json_result_as_it_comes() {
    let folder = tempfile::tempdir().unwrap();
    let server = Server::start(folder.path(), "");
    let mut script = Running::start(&server.on("--json run -"));
    script.feed(b"raw address\nsleep 1h");
    drop(script.child().stdin.take());
    let mut stdout = BufReader::new(script.child().stdout.take().unwrap());
    let mut json = Vec::new();
    stdout.read_until(b'}', &mut json).unwrap();
    script.signal("TERM").says(1, "interrupted");
    stdout.read_until(b'\n', &mut json).unwrap();
    assert_eq!(String::from_utf8(json).unwrap(), "{\"results\":[{\"address\":0,\"line\":1}]}\n");
}

/// Stands before the server and admits one client at a time, as USB does. Tells when it has admitted one.
fn turnstile(path: &Path, server: &Server) -> Receiver<()> {
    let listener = UnixListener::bind(path).unwrap();
    let socket = server.socket.clone();
    let (sender, admissions) = mpsc::channel();
    thread::spawn(move || -> io::Result<()> {
        loop {
            let client = listener.accept()?.0;
            let bridge = UnixStream::connect(&socket)?;
            let _ = sender.send(());
            thread::scope(|scope| {
                scope.spawn(|| io::copy(&mut &bridge, &mut &client));
                let _ = io::copy(&mut &client, &mut &bridge);
                bridge.shutdown(Shutdown::Both)
            })?;
        }
    });
    admissions
}

#[test]
fn a_long_command_lets_others_have_their_turn() {
    let busy_script = "print a\nprint b\n".repeat(5_000);
    for (arguments, input) in [
        ("tail", "y\n"),
        ("bar", "50\n"),
        ("demo", ""),
        ("keys --follow", ""),
        ("run -", "clear\nsleep 1h"),
        ("run -", &busy_script),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let server = Server::start(folder.path(), "--link mcp23017");
        let gate = folder.path().join("gate");
        let admissions = turnstile(&gate, &server);
        let on_gate = |arguments| format!("--device sim:{} {arguments}", quoted(&gate));

        let mut long = Running::start(&on_gate(arguments));
        let mut stdin = long.child().stdin.take().unwrap();
        let input = input.to_owned();
        let floods = matches!(arguments, "tail" | "bar");
        thread::spawn(move || while stdin.write_all(input.as_bytes()).is_ok() && floods {});
        // The first is only to look at the device; from the second on it is at work.
        for _ in 0..2 {
            admissions.recv_timeout(PATIENCE).expect(arguments);
        }
        assert!(pipe("", &on_gate("config get module")).ok().stdout.starts_with("PC1602"), "{arguments}");
        assert!(long.child().try_wait().unwrap().is_none(), "{arguments} has ended");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn tail_takes_an_endless_line_in_constant_memory() {
    let mut tail = Running::start("tail");
    let status = format!("/proc/{}/status", tail.child().id());
    let mut peak_kib_after = |mebibytes: usize| {
        tail.feed(&vec![b'x'; mebibytes << 20]);
        let status = fs::read_to_string(&status).unwrap();
        status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse::<u64>().unwrap()
    };
    let (early, late) = (peak_kib_after(2), peak_kib_after(8));
    assert!(late < early + 4_096, "{early} KiB, then {late} KiB");
    assert_eq!(tail.finish().ok().glass(), format!("{0}|{0}", "x".repeat(16)));
}

#[test]
fn a_marquee_outlives_its_command_and_a_signal_ends_a_script() {
    let folder = tempfile::tempdir().unwrap();
    let server = Server::start(folder.path(), "");
    server.run("marquee --step 200ms ababababababababababababababababab").ok();
    server.await_glass("babababababababa|");

    let mut script = Running::start(&server.on("run -"));
    script.feed(b"print asleep\nsleep 1h\nprint awake");
    drop(script.child().stdin.take());
    server.await_glass("asleep|");
    script.signal("TERM").says(1, "line 2: interrupted");
    assert_eq!(server.stop("TERM"), "asleep|");
}

#[test]
fn the_doctor_finds_a_backpack_behind_the_bridge_and_cleans_up_when_interrupted() {
    let folder = tempfile::tempdir().unwrap();
    let server = Server::start(folder.path(), "--link pcf8574");
    server.run("config set bus parallel wiring 4bit").says(0, "config save");
    let advice =
        server.run("--json doctor").says(1, "1 problem").json()["command"].as_str().unwrap().to_owned();
    pipe("", advice.strip_prefix("lcdbridge").unwrap()).ok();
    server.run("print Found").ok();

    let doctor = Running::start(&server.on("doctor"));
    server.await_glass("-------A-------B|-------F-------G");
    doctor.signal("INT").ended_by_sigint();
    assert_eq!(server.run("--json info").ok().json()["unsaved"], false);
    assert_eq!(server.stop("TERM"), "Found|");
}

#[test]
fn flash_restarts_the_bridge_and_waits_for_the_drive() {
    let folder = tempfile::tempdir().unwrap();
    let drive = flash::drive();
    let server = Server::start(folder.path(), "");
    server.run("print Old").ok();
    server.await_glass("Old|");
    let mount_point = folder.path().join("RPI-RP2");
    let mut flasher = Running::start(&server.on(&format!("flash - --volume {}", quoted(&mount_point))));
    flasher.feed(&flash::image());
    drop(flasher.child().stdin.take());
    server.await_glass("|");
    std::os::unix::fs::symlink(&drive, &mount_point).unwrap();
    assert!(flasher.finish().says(0, "boot loader").stdout.starts_with("installed firmware"));
    assert_eq!(fs::read(drive.path().join("lcdbridge.uf2")).unwrap(), flash::image());
}

#[test]
fn flash_takes_a_board_that_is_in_its_boot_loader_already() {
    let folder = tempfile::tempdir().unwrap();
    let drive = flash::drive();
    let socket = quoted(folder.path().join("lcd"));
    let mut flasher = Running::start(&format!("--device sim:{socket} flash - --volume {}", quoted(&drive)));
    flasher.feed(&flash::image());
    drop(flasher.child().stdin.take());
    let mut note = String::new();
    BufReader::new(flasher.child().stderr.take().unwrap()).read_line(&mut note).unwrap();
    assert!(note.contains("copying"), "{note}");
    let _new_firmware = Server::start(folder.path(), "");
    assert!(flasher.finish().ok().stdout.starts_with("installed firmware"));
    assert_eq!(fs::read(drive.path().join("lcdbridge.uf2")).unwrap(), flash::image());
}

#[test]
fn a_client_restores_its_screen_on_a_simulator_that_was_started_again() {
    let folder = tempfile::tempdir().unwrap();
    let first = Server::start(folder.path(), "");
    let mut lcd = lcdbridge::Device::Socket(first.socket.clone()).open().unwrap();
    lcd.print("kept").unwrap();
    lcd.release();
    first.stop("TERM");
    let second = Server::start(folder.path(), "");
    lcd.write("!").unwrap();
    assert_eq!(second.stop("TERM"), "kept!|");
}

#[test]
fn the_simulator_tells_of_a_client_that_would_keep_others_from_a_real_bridge() {
    for holds_on in [true, false] {
        let folder = tempfile::tempdir().unwrap();
        let server = Server::start(folder.path(), "");
        let mut lcd = lcdbridge::Device::Socket(server.socket.clone()).open().unwrap();
        if !holds_on {
            lcd.release();
        }
        server.run("print other").ok();
        let said = server.process.signal("TERM").stderr;
        assert_eq!(said.matches("release").count(), usize::from(holds_on), "{said}");
    }
}

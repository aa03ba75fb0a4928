//! The long-running simulator, through its socket and its pseudo-terminal.
#![cfg(unix)]

use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::{Duration, Instant};

use lcdbridge_protocol::frame::{Decoder, encode_request};
use lcdbridge_protocol::{Command, MAX_FRAME, RebootInto};
use lcdbridge_sim::{Server, Setup, VirtualBridge};
use rustix::fs::{Mode, OFlags};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Running<'a> {
    directory: &'a Path,
    bridge: VirtualBridge,
    shown: Receiver<String>,
    stop: &'a AtomicBool,
}

impl Running<'_> {
    fn connect(&self) -> UnixStream {
        let stream = UnixStream::connect(self.directory.join("socket")).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream
    }

    fn open_serial(&self) -> File {
        rustix::fs::open(self.directory.join("tty"), OFlags::RDWR | OFlags::NOCTTY, Mode::empty())
            .unwrap()
            .into()
    }

    fn await_text(&self, text: &str) {
        while self.shown.recv_timeout(PATIENCE).unwrap() != text {}
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

fn bind(directory: &Path) -> std::io::Result<(Server, VirtualBridge)> {
    let bridge = VirtualBridge::new(Setup::default()).unwrap();
    Ok((Server::bind(bridge.clone(), &directory.join("socket"), Some(&directory.join("tty")))?, bridge))
}

fn with_server(test: impl FnOnce(&Running<'_>)) {
    let directory = tempfile::tempdir().unwrap();
    let (mut server, bridge) = bind(directory.path()).unwrap();
    let (sender, shown) = channel();
    let stop = &AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(move || server.run(stop, |glass| drop(sender.send(glass.text()))).unwrap());
        test(&Running { directory: directory.path(), bridge: bridge.clone(), shown, stop });
    });
    assert!(bridge.bench().violations().is_empty());
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 0, "files were left behind");
}

fn frame(id: u8, command: &Command<'_>) -> Vec<u8> {
    encode_request(id, command, &mut [0; MAX_FRAME]).unwrap().to_vec()
}

fn next_reply_id(mut stream: &UnixStream) -> u8 {
    let mut decoder = Decoder::new();
    let mut byte = [0];
    loop {
        stream.read_exact(&mut byte).unwrap();
        if let Some(frame) = decoder.push(byte[0]) {
            return frame.unwrap().id();
        }
    }
}

#[test]
fn each_client_has_a_port_of_its_own() {
    with_server(|server| {
        let (mut slow, mut quick) = (server.connect(), server.connect());
        let long = frame(1, &Command::Write(" second".into()));
        slow.write_all(&long[..5]).unwrap();
        quick.write_all(&frame(2, &Command::Print("first".into()))).unwrap();
        assert_eq!(next_reply_id(&quick), 2);
        slow.write_all(&long[5..]).unwrap();
        assert_eq!(next_reply_id(&slow), 1);
        server.await_text("first second");
    });
}

#[test]
fn a_client_that_never_reads_holds_up_nobody() {
    with_server(|server| {
        let mut deaf = server.connect();
        deaf.write_all(&frame(0, &Command::ReadRow(0)).repeat(20_000)).unwrap();
        deaf.write_all(&frame(0, &Command::Print("deaf".into()))).unwrap();
        server.await_text("deaf");
        let mut other = server.connect();
        other.write_all(&frame(7, &Command::Flush)).unwrap();
        assert_eq!(next_reply_id(&other), 7);
    });
}

#[test]
fn a_client_may_hang_up_at_once_or_close_only_its_sending_side() {
    with_server(|server| {
        server.connect().write_all(&frame(0, &Command::Print("gone".into()))).unwrap();
        server.await_text("gone");
        let mut half = server.connect();
        half.write_all(&[frame(1, &Command::Repair), frame(2, &Command::Flush)].concat()).unwrap();
        half.shutdown(Shutdown::Write).unwrap();
        assert_eq!([next_reply_id(&half), next_reply_id(&half)], [1, 2]);
    });
}

#[test]
fn a_reboot_hangs_up_and_the_next_client_is_served() {
    with_server(|server| {
        let mut client = server.connect();
        client.write_all(&frame(1, &Command::Reboot(RebootInto::Firmware))).unwrap();
        assert_eq!(next_reply_id(&client), 1);
        assert_eq!(client.read(&mut [0]).unwrap(), 0);
        server.connect().write_all(&frame(0, &Command::Print("back".into()))).unwrap();
        server.await_text("back");
    });
}

#[test]
fn virtual_time_follows_the_wall_clock() {
    let start = Instant::now();
    with_server(|server| {
        let marquee =
            Command::Marquee { row: 0, step_ms: 150, text: "a text that is too long to stand still".into() };
        server.connect().write_all(&frame(0, &marquee)).unwrap();
        while server.shown.recv_timeout(PATIENCE).unwrap().starts_with('a')
            || server.bridge.now_ns() < 500_000_000
        {}
        assert!(Duration::from_nanos(server.bridge.now_ns()) <= start.elapsed());
    });
}

#[test]
fn the_serial_port_answers_and_forgets_a_command_cut_off_by_a_close() {
    with_server(|server| {
        let mut port = server.open_serial();
        let mut module_type = [0];
        port.write_all(b"\xfe\x37").unwrap();
        port.read_exact(&mut module_type).unwrap();
        assert_eq!(module_type, [0x34]);
        port.write_all(b"one\xfe\x4e\x00").unwrap();
        server.await_text("one");
        drop(port);

        // Two answers on the socket mean that the server has been round its loop since the close.
        let mut witness = server.connect();
        for id in [1, 2] {
            witness.write_all(&frame(id, &Command::ReadModes)).unwrap();
            next_reply_id(&witness);
        }
        server.open_serial().write_all(b" two").unwrap();
        server.await_text("one two");
    });
}

#[test]
fn what_a_killed_server_left_is_replaced_and_anything_else_is_kept() {
    let directory = tempfile::tempdir().unwrap();
    let socket = directory.path().join("socket");
    let tty = directory.path().join("tty");
    let refusal = || bind(directory.path()).err().unwrap().kind();

    let first = bind(directory.path()).unwrap();
    let device = fs::read_link(&tty).unwrap();
    assert_eq!(refusal(), ErrorKind::AddrInUse);
    assert_eq!(fs::read_link(&tty).unwrap(), device);
    drop(first);

    drop(UnixListener::bind(&socket).unwrap());
    std::os::unix::fs::symlink(device, &tty).unwrap();
    drop(bind(directory.path()).unwrap());

    for path in [socket, tty] {
        fs::write(&path, "precious").unwrap();
        assert_eq!(refusal(), ErrorKind::AlreadyExists);
        assert_eq!(fs::read_to_string(&path).unwrap(), "precious");
        fs::remove_file(path).unwrap();
    }
}

//! The program behind `cargo xtask emulate`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use lcdbridge::{Device, RebootInto};

#[test]
fn clients_take_turns_on_the_socket_and_a_signal_completes_the_trace() {
    let folder = tempfile::tempdir().unwrap();
    let socket = folder.path().join("socket");
    let trace = folder.path().join("pins.vcd");
    // `timeout` passes the signal on, and ends the server if this test fails first.
    let mut server = Command::new("timeout")
        .args([
            "300",
            env!("CARGO_BIN_EXE_emulate"),
            "--module",
            "20x4",
            "--wiring",
            "4bit",
            "--oscillator",
            "200",
        ])
        .args(["--socket".as_ref(), socket.as_os_str(), "--trace".as_ref(), trace.as_os_str()])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let ready = BufReader::new(server.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
    assert!(ready.contains("running"), "{ready}");

    let device: Device = format!("sim:{}", socket.display()).parse().unwrap();
    let mut first = device.open().unwrap();
    first.set_timeout(Duration::from_secs(60));
    first.print("one").unwrap();
    let boot = first.boot_id();
    first.reboot(RebootInto::Firmware).unwrap();
    while first.boot_id() == boot {
        first.reconnect(Duration::from_secs(60)).unwrap();
    }
    drop(first);
    let mut second = device.open().unwrap();
    second.write(" two").and_then(|_| second.flush()).unwrap();

    assert!(Command::new("kill").arg(server.id().to_string()).status().unwrap().success());
    let output = server.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert!(String::from_utf8(output.stdout).unwrap().contains("one two"));
    assert!(std::fs::read_to_string(trace).unwrap().lines().count() > 200);
    assert!(!socket.exists());
}

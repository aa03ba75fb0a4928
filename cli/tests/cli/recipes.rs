//! The recipes of docs/recipes.md, run as they stand against a simulated bridge.

use std::{
    fs,
    os::unix::{fs::PermissionsExt, process::CommandExt},
    path::Path,
    process::{Child, Command, Stdio},
};

use crate::{harness::BINARY, server::Server};

const PAGE: &str = include_str!("../../../docs/recipes.md");

/// The block of the page that is marked with `name`.
fn recipe(name: &str) -> &'static str {
    PAGE.split_once(&format!(" {name}\n")).unwrap().1.split_once("```").unwrap().0
}

/// A bridge, and a folder of programs that comes first in the `PATH`.
struct Kitchen {
    server: Server,
    folder: tempfile::TempDir,
}

/// A shell and all that it has started, which end when this is dropped.
struct Shell(Child);

impl Drop for Shell {
    fn drop(&mut self) {
        let _ = Command::new("sh").args(["-c", &format!("kill -KILL -{}", self.0.id())]).status();
        let _ = self.0.wait();
    }
}

impl Kitchen {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { server: Server::start(folder.path(), ""), folder }
    }

    fn install(&self, name: &str, script: &str) {
        // A shell writes it. If this process did, a child that another test forks just then could hold the file open,
        // and it could not be run.
        let path = self.folder.path().join(name);
        let mut writer = Command::new("sh");
        assert!(
            writer
                .args(["-c", "printf %s \"$1\" >\"$0\""])
                .arg(&path)
                .arg(script)
                .status()
                .unwrap()
                .success()
        );
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let folder = self.folder.path().display();
        let tools = Path::new(BINARY).parent().unwrap().display();
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).stdin(Stdio::piped()).stderr(Stdio::null()).process_group(0);
        shell
            .env("PATH", format!("{folder}:{tools}:/usr/bin:/bin"))
            .env("LCDBRIDGE_DEVICE", format!("sim:{folder}/lcd"));
        shell
    }

    fn start(&self, line: &str) -> Shell {
        Shell(self.command(line).spawn().unwrap())
    }

    #[track_caller]
    fn run(&self, line: &str) {
        assert!(self.command(line).status().unwrap().success(), "{line}");
    }

    #[track_caller]
    fn await_status_panel(&self) {
        self.server.await_glass_that("is the status panel", |glass| {
            let (top, bottom) = glass.split_once('|').unwrap();
            let has_load = top.strip_prefix("Load ").is_some_and(|rest| rest.starts_with(char::is_numeric));
            has_load && top.find(':') == Some(13) && bottom.starts_with("Disk ") && bottom.ends_with('%')
        });
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_status_panel_shows_and_goes_when_its_loop_dies() {
    let kitchen = Kitchen::new();
    let shell = kitchen.start(recipe("status.sh"));
    kitchen.await_status_panel();
    drop(shell);
    kitchen.server.await_glass("|");
}

#[test]
fn now_playing_scrolls_a_long_title_beside_its_label() {
    use std::io::Write;

    let kitchen = Kitchen::new();
    kitchen.install("playerctl", "#!/bin/sh\nexec cat\n");
    let mut shell = kitchen.start(recipe("playing.sh"));
    let mut titles = shell.0.stdin.take().unwrap();
    writeln!(titles, "It's $(a) \"b\"; commit").unwrap();
    kitchen
        .server
        .await_glass_that("has scrolled", |glass| glass.starts_with("Now: ") && glass.contains("\"b\";"));
    writeln!(titles, "Help!").unwrap();
    kitchen.server.await_glass("Now: Help!|");
    drop(titles);
    kitchen.server.await_glass("|");
}

#[test]
fn cron_raises_an_alert() {
    let kitchen = Kitchen::new();
    let line = recipe("crontab").splitn(6, ' ').last().unwrap();
    assert!(!line.contains('%'), "cron would end the command there");
    for (status, alert) in [(0, "Backup done|"), (1, "BACKUP FAILED|")] {
        kitchen.install("backup", &format!("#!/bin/sh\nexit {status}\n"));
        kitchen.run(line);
        kitchen.server.await_glass(alert);
        kitchen.run("lcdbridge clear --alerts");
    }
}

#[test]
fn host_is_down_shows_when_the_heartbeat_stops_and_after_a_restart() {
    let kitchen = Kitchen::new();
    let shell = kitchen.start(recipe("heartbeat.sh"));
    kitchen.server.await_glass_that("says that the host is up", |glass| glass.starts_with("Host is up|"));
    drop(shell);
    kitchen.server.await_glass("Host is down|");
    kitchen.run("lcdbridge clear");
    kitchen.server.await_glass("|");
    kitchen.run("lcdbridge reboot");
    kitchen.server.await_glass("Host is down|");
}

/// The test stands in for systemd, and runs the unit's two commands.
#[test]
#[cfg(target_os = "linux")]
fn the_unit_starts_the_panel_and_removes_it() {
    let setting =
        |key: &str| recipe("lcd-status.service").lines().find_map(|line| line.strip_prefix(key)).unwrap();
    let kitchen = Kitchen::new();
    // With no expiry, only the unit can remove the page.
    kitchen.install("status.sh", &recipe("status.sh").replace("--expire 5s", "--expire off"));
    let service = kitchen.start(setting("ExecStart=/usr/local/bin/"));
    kitchen.await_status_panel();
    drop(service);
    kitchen.run(setting("ExecStopPost=-"));
    kitchen.server.await_glass("|");
}

//! Setting the simulator up from the options, and telling what it saw.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

use lcdbridge::{
    Module,
    sim::{Glass, Setup, Simulator, Violations},
};
use serde_json::{Value, json};

use crate::{
    args::Options,
    console,
    failure::{Cause, Failure, Result},
    output::Output,
};

/// The module that is simulated when `--module` names none.
pub const DEFAULT_MODULE: Module = Module::Pc1602WrfFso;

pub struct Simulation {
    pub simulator: Simulator,
    screenshot: Screenshot,
}

impl Simulation {
    /// A simulation of the path that `--link` names.
    pub fn for_program(options: &Options) -> Result<Self> {
        Self::start(options, hardware(options), options.simulator.link.unwrap_or_default())
    }

    /// A simulation with a bridge in it: if `--link` names an expander, that sits behind the bridge.
    #[cfg(unix)]
    pub fn for_server(options: &Options) -> Result<Self> {
        // A client of an earlier server must find that this is not the boot that it knew.
        let random = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ()) as u32;
        Self::start(options, hardware(options).with_earlier_boots(random), lcdbridge::sim::Link::Usb)
    }

    fn start(options: &Options, mut setup: Setup, link: lcdbridge::sim::Link) -> Result<Self> {
        // Hardware that cannot exist is refused before any file is touched.
        hardware(options).build()?;
        let screenshot = Screenshot::check(options)?;
        if let Some(path) = &options.simulator.trace {
            let file = File::create(path).map_err(|error| Failure::file("create", path, &error))?;
            setup = setup.with_trace(BufWriter::new(file));
        }
        let simulator = Simulator::new(setup, link)?;
        options.simulator.fault.iter().for_each(|fault| simulator.inject(fault.clone()));
        Ok(Self { simulator, screenshot })
    }

    /// Shows the glass once it has come to rest, and completes the files. A violation fails the command.
    pub fn finish(self, output: &mut Output, outcome: Result) -> Result {
        if outcome.as_ref().is_err_and(|failure| matches!(failure.cause, Cause::Input | Cause::Unsupported)) {
            return outcome.and(self.finish_trace());
        }
        let glass = self.simulator.glass();
        let violations = self.simulator.violations();
        let shown =
            show(output, &glass, &violations).and(self.finish_trace()).and(self.screenshot.save(&glass));
        if violations.is_empty() {
            return outcome.and(shown);
        }
        if let Err(failure) = outcome.and(shown) {
            console::error(failure);
        }
        Err(Failure::other(format!("the simulated LCD saw {violations}")))
    }

    fn finish_trace(&self) -> Result {
        self.simulator
            .finish_trace()
            .map_err(|error| Failure::other(format!("cannot write the trace: {error}")))
    }
}

/// Gives the model's glass and violations as the command's result.
pub fn show(output: &mut Output, glass: &Glass, violations: &Violations) -> Result {
    let first: Vec<String> = violations.first().iter().map(ToString::to_string).collect();
    output.json(json!({ "glass": describe(glass), "violations": first }));
    output.draw(glass)
}

/// The picture that `--screenshot` asks for, if it does.
pub struct Screenshot(Option<PathBuf>);

impl Screenshot {
    /// Refuses a path that cannot be written, before the command does its work.
    pub fn check(options: &Options) -> Result<Self> {
        let path = options.simulator.screenshot.clone();
        path.as_deref().map_or(Ok(()), check_writable)?;
        Ok(Self(path))
    }

    pub fn save(&self, glass: &Glass) -> Result {
        let Some(path) = &self.0 else { return Ok(()) };
        let saved = File::create(path).map(BufWriter::new).and_then(|mut file| {
            glass.write_png(&mut file)?;
            file.flush()
        });
        saved.map_err(|error| Failure::other(format!("cannot write {path:?}: {error}")))?;
        let rough: Vec<String> = glass.approximate_codes().iter().map(|code| format!("{code:02x}")).collect();
        if !rough.is_empty() {
            console::note(format_args!(
                "the picture's dots are approximate for ROM codes {}",
                rough.join(" ")
            ));
        }
        Ok(())
    }
}

fn hardware(options: &Options) -> Setup {
    let mut setup = Setup::new(options.module.unwrap_or(DEFAULT_MODULE));
    if let Some(rom) = options.rom {
        setup = setup.with_rom(rom);
    }
    if let Some(wiring) = options.wiring {
        setup = setup.with_wiring(wiring);
    }
    if let Some(khz) = options.simulator.oscillator {
        setup = setup.with_oscillator_khz(khz);
    }
    if let Some(bus) = options.simulator.link.and_then(|link| link.backpack()) {
        setup = setup.with_bus(bus);
    }
    setup
}

/// Refuses a path that cannot be written, and leaves it as it was.
fn check_writable(path: &Path) -> Result {
    let checked = if path.symlink_metadata().is_ok() {
        File::options().append(true).create(true).open(path).map(drop)
    } else {
        File::create_new(path).map(drop).and_then(|()| std::fs::remove_file(path))
    };
    checked.map_err(|error| Failure::file("create", path, &error))
}

/// The glass as JSON.
pub fn describe(glass: &Glass) -> Value {
    let codes: Vec<Vec<u8>> = (0..glass.size().0).map(|row| glass.codes(row)).collect();
    let cursor = glass.cursors().first().map(|cursor| {
        let style = lcdbridge::CursorStyle::from_parts(cursor.underline, cursor.block);

        json!({ "row": cursor.row, "column": cursor.column, "style": style.name() })
    });
    let light = glass.light();
    json!({
        "rows": glass.rows(),
        "codes": codes,
        "cursor": cursor,
        "display": glass.is_on(),
        "backlight": light.backlight,
        "contrast": light.contrast,
    })
}

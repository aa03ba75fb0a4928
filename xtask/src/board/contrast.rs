//! Simulates the schematic's contrast circuit in ngspice, and checks the range and the ripple of VO, the voltage on the
//! module's contrast pin.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::connections::emulator;
use super::netlist::{Netlist, Part, is_rail};
use crate::shell::{Run, command, root};

const FIRMWARE_LIGHT: &str = "firmware/rp2040/src/light.rs";
/// The jumper that joins its pin 2, VO, to pin 1 for PWM or to pin 3 for the trimmer.
const JUMPER: &str = "JP2";

const SUPPLY_VOLTS: [f64; 2] = [4.75, 5.25];
/// The five modules want 4.2 to 4.5 V between VDD and VO. Over those supplies, VO must span this.
const DARKEST_VOLTS: f64 = 0.25;
const FAINTEST_VOLTS: f64 = 1.05;
/// The most ripple that is allowed: a tenth of the 0.2 V by which the datasheets let the drive voltage vary.
const RIPPLE_VOLTS: f64 = 0.02;
/// A module's bias ladder is a resistance from VDD to VO. No datasheet gives it, so these draw 0.2 and 2 mA.
const LADDER_OHMS: [f64; 2] = [22_000.0, 2_200.0];
/// The lowest frequency that the image's tests allow.
const PWM_HZ: f64 = 30_000.0;
/// The Pico's 3.3 V at 5% below its nominal value, where the range is narrowest.
const GPIO_VOLTS: f64 = 3.135;

/// A plain model of the MCP6001: 1 MHz of bandwidth, and an output that stops 25 mV short of each rail, behind 50 Ω.
const OP_AMP: &str = "\
.subckt op_amp out vss plus minus vdd
Ggain 0 pole plus minus 1m
Rpole pole 0 100Meg
Cpole pole 0 159p
Bswing drive 0 V = min(max(V(pole), V(vss) + 0.025), V(vdd) - 0.025)
Rout drive out 50
.ends
";

/// The trimmer's datasheet lets this share of its track remain at each end.
const TRIMMER_END: f64 = 0.01;

/// What sets VO.
#[derive(Clone, Copy)]
enum Control {
    Pwm {
        duty: f64,
    },
    /// `position` is the share of the track that lies between the wiper and pin 3.
    Trimmer {
        position: f64,
    },
}

struct Case {
    control: Control,
    supply_volts: f64,
    ladder_ohms: f64,
}

struct Vo {
    mean_volts: f64,
    ripple_volts: f64,
}

pub fn check(netlist: &Netlist, work: &Path) -> Result<()> {
    let controls = [
        ("PWM", Control::Pwm { duty: 0.0 }, Control::Pwm { duty: faintest_duty()? }),
        (
            "the trimmer",
            Control::Trimmer { position: TRIMMER_END },
            Control::Trimmer { position: 1.0 - TRIMMER_END },
        ),
    ];
    for (name, darkest, faintest) in controls {
        let dark = simulate_corners(netlist, darkest, work)?;
        let faint = simulate_corners(netlist, faintest, work)?;
        let low = dark.iter().map(|vo| vo.mean_volts).fold(f64::MIN, f64::max);
        let high = faint.iter().map(|vo| vo.mean_volts).fold(f64::MAX, f64::min);
        let ripple = faint.iter().map(|vo| vo.ripple_volts).fold(0.0, f64::max);
        let found =
            format!("contrast by {name}: {low:.2} to {high:.2} V, with {:.1} mV of ripple", ripple * 1e3);
        ensure!(
            low <= DARKEST_VOLTS && high >= FAINTEST_VOLTS && ripple <= RIPPLE_VOLTS,
            "{found}; the modules need {DARKEST_VOLTS} to {FAINTEST_VOLTS} V, with at most {} mV",
            RIPPLE_VOLTS * 1e3
        );
        println!("{found}");
    }
    Ok(())
}

/// The firmware's duty at contrast 0.
fn faintest_duty() -> Result<f64> {
    let source = fs::read_to_string(root().join(FIRMWARE_LIGHT)).context(FIRMWARE_LIGHT)?;
    let definition = source.lines().find(|line| line.starts_with("const FAINTEST_PERCENT:"));
    let percent = definition.and_then(|line| line.split_once("= ")?.1.strip_suffix(';')?.parse::<f64>().ok());
    Ok(percent.with_context(|| format!("{FIRMWARE_LIGHT} has no constant FAINTEST_PERCENT"))? / 100.0)
}

/// VO at each pairing of the extremes of the supply and of the module's load.
fn simulate_corners(netlist: &Netlist, control: Control, work: &Path) -> Result<Vec<Vo>> {
    let mut results = Vec::new();
    for supply_volts in SUPPLY_VOLTS {
        for ladder_ohms in LADDER_OHMS {
            let path = work.join("contrast.cir");
            fs::write(&path, deck(netlist, &Case { control, supply_volts, ladder_ohms })?)?;
            let output = command("ngspice", &["--batch"]).arg(&path).probe().unwrap_or_default();
            let measured = |name: &str| {
                let line = output.lines().find_map(|line| line.strip_prefix(name));
                let value = line.and_then(|line| line.split_whitespace().nth(1)?.parse().ok());
                value.with_context(|| format!("ngspice could not simulate {}\n{output}", path.display()))
            };
            results.push(Vo { mean_volts: measured("vo_mean")?, ripple_volts: measured("vo_ripple")? });
        }
    }
    Ok(results)
}

/// The input for ngspice: the board's parts, and around them the supply, the GPIO, the shunt and the module.
fn deck(netlist: &Netlist, case: &Case) -> Result<String> {
    let (shunt_pin, duty, position) = match case.control {
        Control::Pwm { duty } => (1, duty, 0.5),
        Control::Trimmer { position } => (3, 0.0, position),
    };
    let gpio = netlist.gpio(emulator::CONTRAST)?;
    let source = netlist.net(JUMPER, shunt_pin)?;
    let vo = node(netlist.net(JUMPER, 2)?);
    let supply = node("+5V");
    let period = 1.0 / PWM_HZ;
    // The source starts at the mean of the pulses, so that the filter is settled from the first period on.
    let mean = GPIO_VOLTS * duty;
    let pulses = if duty > 0.0 {
        format!("PULSE(0 {GPIO_VOLTS} 0 1n 1n {} {period})", duty * period)
    } else {
        "0".into()
    };
    let mut lines = vec![
        "contrast".to_owned(),
        OP_AMP.to_owned(),
        format!("Vsupply {supply} 0 {}", case.supply_volts),
        format!("Vpwm {} start {pulses}", node(gpio)),
        format!("Vstart start 0 PWL(0 {mean} 1n 0)"),
        format!("Rshunt {} {vo} 0.02", node(source)),
        format!("Rladder {supply} {vo} {}", case.ladder_ohms),
    ];
    for reference in parts_around(netlist, &[gpio, source, netlist.net(JUMPER, 2)?]) {
        lines.push(element(reference, &netlist.parts[reference], position)?);
    }
    lines.push(format!(".tran {} {}", period / 100.0, period * 20.0));
    lines.push(format!(".measure tran vo_mean avg v({vo}) from={}", period * 16.0));
    lines.push(format!(".measure tran vo_ripple pp v({vo}) from={}", period * 16.0));
    Ok(lines.join("\n") + "\n.end\n")
}

/// The analogue parts that are joined to the nets `starts` by something other than a rail.
fn parts_around<'a>(netlist: &'a Netlist, starts: &[&'a str]) -> BTreeSet<&'a str> {
    let is_outside =
        |part: &Part| ["Conn_", "Jumper_", "RaspberryPi_"].iter().any(|kind| part.symbol.starts_with(kind));
    let mut found = BTreeSet::new();
    let mut waiting = starts.to_vec();
    while let Some(net) = waiting.pop() {
        for (reference, part) in &netlist.parts {
            if !is_outside(part) && part.nets.values().any(|on| on == net) && found.insert(reference.as_str())
            {
                waiting.extend(part.nets.values().map(String::as_str).filter(|net| !is_rail(net)));
            }
        }
    }
    found
}

fn element(reference: &str, part: &Part, trimmer_position: f64) -> Result<String> {
    let nodes: Vec<String> = part.nets.values().map(|net| node(net)).collect();
    let value = &part.value;
    Ok(match (part.symbol.as_str(), &nodes[..]) {
        ("R" | "C", [a, b]) => format!("{reference} {a} {b} {value}"),
        ("R_Potentiometer_Trim", [top, wiper, bottom]) => format!(
            "{reference}a {top} {wiper} {{{value} * {}}}\n{reference}b {wiper} {bottom} {{{value} * {trimmer_position}}}",
            1.0 - trimmer_position
        ),
        ("MCP6001-OT", [_, _, _, _, _]) => format!("X{reference} {} op_amp", nodes.join(" ")),
        (symbol, _) => {
            bail!("the contrast circuit has no model for {reference}, a {symbol} with {} pins", nodes.len())
        }
    })
}

/// A net's name as ngspice takes it. Other characters become their codes, so `U4-+` and `U4--` stay apart.
fn node(net: &str) -> String {
    let spell =
        |c: char| if c.is_ascii_alphanumeric() { c.to_string() } else { format!("_{:x}", u32::from(c)) };
    if net == "GND" { "0".to_owned() } else { format!("n{}", net.chars().map(spell).collect::<String>()) }
}

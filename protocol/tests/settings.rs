//! Which values a setting takes, and how they are spelt.

use lcdbridge_protocol::{
    Colour, Geometry, LcdBus, Module, PinMap, Reason, Rom, Setting, SettingList, Settings, Wiring, text::Text,
};

const PCF8574: LcdBus = LcdBus::Pcf8574 { address: 0x27, pins: PinMap::COMMON };

fn module(name: &str) -> Setting<'static> {
    Setting::Module(name.parse().unwrap())
}

/// The reason, value and limit with which `settings` refuse `changes`. It checks that none of them was made.
#[track_caller]
fn refusal(settings: &Settings, changes: &[Setting<'_>]) -> (Reason, u32, u32) {
    let mut changed = settings.clone();
    let refusal = changed.apply(changes).expect_err("the changes were taken");
    assert_eq!(changed, *settings);
    (refusal.reason, refusal.value, refusal.limit)
}

#[test]
fn the_values_at_each_end_of_a_range_are_taken() {
    let ends = [
        [0, 100].map(Setting::Backlight),
        [0, 100].map(Setting::Contrast),
        [50, 350].map(Setting::OscillatorKhz),
        [Some(0x08), Some(0x77)].map(Setting::I2cAddress),
        [Some(0), Some(100)].map(Setting::RepairMs),
        [0, 100].map(Setting::RotateMs),
    ];
    for setting in ends.into_iter().flatten() {
        let mut settings = Settings::default();
        assert_eq!(settings.apply(&[setting]), Ok(()));
        assert_eq!(settings.get(setting.name()), Some(setting));
    }
}

#[test]
fn a_value_out_of_range_is_refused_with_its_limit_and_nothing_changes() {
    let mut odd_size = Geometry::default();
    odd_size.columns = 17;
    let cases = [
        (Setting::Backlight(101), (Reason::Level, 101, 100)),
        (Setting::Contrast(101), (Reason::Level, 101, 100)),
        (Setting::OscillatorKhz(49), (Reason::Oscillator, 49, 50)),
        (Setting::OscillatorKhz(351), (Reason::Oscillator, 351, 350)),
        (Setting::I2cAddress(Some(0x07)), (Reason::I2cAddress, 0x07, 0x08)),
        (Setting::I2cAddress(Some(0x78)), (Reason::I2cAddress, 0x78, 0x77)),
        (Setting::RepairMs(Some(99)), (Reason::RepairInterval, 99, 100)),
        (Setting::RotateMs(99), (Reason::RotateInterval, 99, 100)),
        (Setting::Module(Module::Size(odd_size)), (Reason::Size, 17, 2)),
        (Setting::Startup(Text::from_bytes(&[b'a'; 701])), (Reason::TextSize, 701, 700)),
        (Setting::Bus(LcdBus::Mcp23017 { address: 0x28 }), (Reason::ExpanderAddress, 0x28, 0)),
    ];
    for (setting, figures) in cases {
        assert_eq!(refusal(&Settings::default(), &[Setting::Colour(Colour::Red), setting]), figures);
    }
}

#[test]
fn a_40x4_and_a_backpack_are_refused_together_whichever_comes_first() {
    let (large, backpack) = (module("40x4"), Setting::Bus(PCF8574));
    assert_eq!(refusal(&Settings::default(), &[large, backpack]).0, Reason::OneEnable);
    for [first, second] in [[large, backpack], [backpack, large]] {
        let mut settings = Settings::default();
        settings.apply(&[first]).unwrap();
        assert_eq!(refusal(&settings, &[second]).0, Reason::OneEnable);
    }
}

#[test]
fn one_command_can_go_from_a_backpack_to_a_40x4() {
    let mut settings = Settings::default();
    settings.apply(&[module("20x4"), Setting::Bus(PCF8574)]).unwrap();
    assert_eq!(settings.apply(&[module("40x4"), Setting::Bus(LcdBus::Parallel)]), Ok(()));
}

#[test]
fn each_backpack_can_be_at_the_addresses_of_its_chip_and_no_others() {
    let addresses = |bus: LcdBus| -> Vec<u8> {
        let moved = (0..=0x7f).filter_map(|address| bus.at(address).ok());
        moved.map(|moved| moved.address().unwrap()).collect()
    };
    assert_eq!(addresses(PCF8574), Vec::from_iter((0x20..=0x27).chain(0x38..=0x3f)));
    assert_eq!(addresses(LcdBus::Mcp23017 { address: 0x20 }), Vec::from_iter(0x20..=0x27));
    assert_eq!(addresses(LcdBus::Mcp23008 { address: 0x20 }), Vec::from_iter(0x20..=0x27));
    assert_eq!(addresses(LcdBus::Aip31068), [0x3e]);
    assert_eq!(addresses(LcdBus::Parallel), []);
}

#[test]
fn each_bus_has_its_name_its_repair_interval_and_its_protocol_version() {
    let buses = [
        (LcdBus::Parallel, "parallel", 920, 1),
        (PCF8574, "pcf8574:0x27:common", 7_000, 1),
        (LcdBus::Mcp23017 { address: 0x21 }, "mcp23017:0x21", 20_000, 1),
        (LcdBus::Mcp23008 { address: 0x20 }, "mcp23008:0x20", 7_000, 2),
        (LcdBus::Aip31068, "aip31068", 3_000, 2),
    ];
    for (bus, name, repair_ms, version) in buses {
        let mut settings = Settings::default();
        settings.apply(&[Setting::Bus(bus)]).unwrap();
        assert_eq!(bus.to_string(), name);
        assert_eq!(settings.effective_repair_ms(), repair_ms, "{name}");
        assert_eq!(Setting::Bus(bus).since(), version, "{name}");
    }
}

#[test]
fn a_pin_map_is_spelt_by_its_name_or_its_pins() {
    let spellings = [
        ("01245673", "common"),
        ("65401237n", "mjkdz"),
        ("45601237n", "lcdproc"),
        ("MJKDZ", "mjkdz"),
        ("01245673n", "01245673n"),
        ("76543210", "76543210"),
    ];
    for (given, shown) in spellings {
        assert_eq!(given.parse::<PinMap>().unwrap().to_string(), shown);
    }
}

#[test]
fn a_pin_map_must_use_each_pin_once() {
    for bad in ["01245672", "01245678", "0124567", "012456733", "0124567x", ""] {
        assert!(bad.parse::<PinMap>().is_err(), "{bad:?}");
    }
    for pin in [0, 8] {
        let bus = LcdBus::Pcf8574 { address: 0x27, pins: PinMap { backlight: pin, ..PinMap::COMMON } };
        assert_eq!(refusal(&Settings::default(), &[Setting::Bus(bus)]), (Reason::PinMap, pin.into(), 7));
    }
}

#[test]
fn an_unknown_name_is_answered_with_the_known_ones() {
    assert_eq!("a01".parse::<Rom>().unwrap_err().to_string(), "use one of a00, a02, 0b, 0t");
    assert_eq!("5bit".parse::<Wiring>().unwrap_err().to_string(), "use one of 4bit, 8bit, 4bit-rw, 8bit-rw");

    let advice = "17x2".parse::<Module>().unwrap_err().to_string();
    let sizes = Geometry::ALL.iter().copied().map(Module::Size);
    for module in Module::PARTS.iter().copied().chain(sizes) {
        assert!(advice.contains(&module.to_string()), "{module} is not in: {advice}");
    }
}

#[test]
fn each_part_number_brings_its_size_and_its_rom() {
    let parts = [
        ("PC1602WRF-FSO", "16x2", Rom::A00),
        ("PC2002LRU-LSO", "20x2", Rom::A00),
        ("PC1602LRS-KNH", "16x2", Rom::T0),
        ("PC1601LRU-AWB", "16x1", Rom::B0),
        ("PC1601LRS-HSO", "16x1", Rom::A00),
    ];
    for (part, size, rom) in parts {
        let module: Module = part.parse().unwrap();
        assert_eq!((module.geometry().to_string().as_str(), module.rom()), (size, rom), "{part}");
    }
}

/// The firmware and the simulator both ask these, so a test that runs one against the other cannot see a mistake.
#[test]
fn a_wirings_name_says_how_wide_it_is_and_whether_it_can_read() {
    for wiring in Wiring::ALL {
        let name = wiring.to_string();
        assert_eq!(wiring.is_eight_bit(), name.starts_with("8bit"), "{name}");
        assert_eq!(wiring.can_read(), name.ends_with("-rw"), "{name}");
    }
}

#[test]
fn a_command_has_room_for_any_16_settings() {
    let mut list = SettingList::new();
    for level in 0..16 {
        assert_eq!(list.push(Setting::Backlight(level)), Ok(()));
    }
}

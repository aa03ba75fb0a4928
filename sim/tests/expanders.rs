//! The backpacks' pins, registers, keys and bus.

use embedded_hal::i2c::{ErrorKind, I2c, NoAcknowledgeSource};
use lcdbridge_protocol::PinMap;
use lcdbridge_protocol::reply::Key;
use lcdbridge_sim::{Bench, Expander, Fault, I2cSpeed, Lcd, RgbChip};

/// RS and a nibble for each pulse that starts a module and writes `A`.
const PULSES: [(u8, u8); 8] = [(0, 3), (0, 3), (0, 3), (0, 2), (0, 0), (0, 0xc), (1, 4), (1, 1)];

fn bench(expander: Expander) -> Bench {
    let bench = Bench::with_expander(Lcd::new("16x2".parse().unwrap()), expander);
    bench.wait_ns(50_000_000);
    bench
}

#[test]
fn each_pin_map_reaches_the_module() {
    // The weights of RS, E and DB4, and the bits that light the backlight.
    for (map, rs_bit, e_bit, db4_bit, lit) in [
        (PinMap::COMMON, 0x01, 0x04, 0x10, 0x08),
        (PinMap::MJKDZ, 0x40, 0x10, 0x01, 0x00),
        (PinMap::LCDPROC, 0x10, 0x40, 0x01, 0x00),
    ] {
        let bench = bench(Expander::pcf8574(0x3f, map));
        for (rs, nibble) in PULSES {
            let byte = (rs * rs_bit) | (nibble * db4_bit) | lit;
            bench.i2c(I2cSpeed::Standard).write(0x3f, &[byte, byte | e_bit, byte]).unwrap();
        }
        assert_eq!((bench.glass().text().as_str(), bench.glass().light().backlight), ("A", 100), "{map}");
        assert!(bench.violations().is_empty(), "{map}: {}", bench.violations());
    }
}

#[test]
fn the_bus_takes_nine_bit_times_a_byte_and_acknowledges_one_address() {
    let bench = bench(Expander::pcf8574(0x27, PinMap::COMMON));
    let mut i2c = bench.i2c(I2cSpeed::Fast);
    i2c.write_read(0x27, &[0xfb, 0xfb], &mut [0]).unwrap();
    let traffic = bench.traffic();
    assert_eq!((traffic.bytes_written, traffic.bytes_read, traffic.bus_ns), (4, 1, (5 * 9 + 3) * 2500));

    let silence = Err(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address));
    assert_eq!(i2c.write(0x3f, &[0]), silence);
    bench.inject(Fault::Absent);
    assert_eq!(i2c.write(0x27, &[0]), silence);
}

#[test]
fn link_faults_hit_the_byte_that_they_name() {
    // Sequential registers from DEFVALA on keep what arrives.
    for (fault, arrived, acknowledged) in [
        ("drop-byte after 2", [1, 3, 0, 0], true),
        ("repeat-byte after 2", [1, 2, 2, 3], true),
        ("corrupt-byte 80 after 2", [1, 0x82, 3, 0], true),
        ("cut after 2", [1, 0, 0, 0], false),
    ] {
        let bench = bench(Expander::mcp23017(0x20));
        let mut i2c = bench.i2c(I2cSpeed::Fast);
        let mut read = [0; 4];
        bench.inject(fault.parse().unwrap());
        assert_eq!(i2c.write(0x20, &[0x06, 1, 2, 3]).is_ok(), acknowledged);
        i2c.write_read(0x20, &[0x06], &mut read).unwrap();
        assert_eq!(read, arrived, "{fault}");
    }
}

#[test]
fn the_plate_drives_the_module_and_its_colours_in_either_bank_mode() {
    // The addresses of IODIRA, IODIRB, GPIOA and GPIOB.
    for (iocon, [iodir_a, iodir_b, gpio_a, gpio_b]) in
        [(0x00, [0, 1, 0x12, 0x13]), (0xa0, [0, 0x10, 9, 0x19])]
    {
        let bench = bench(Expander::mcp23017(0x20));
        let mut i2c = bench.i2c(I2cSpeed::Standard);
        assert_eq!(bench.glass().light().backlight, 0);
        for write in [[0x0a, iocon], [iodir_a, 0x3f], [iodir_b, 0x00], [gpio_a, 0x80]] {
            i2c.write(0x20, &write).unwrap();
        }
        for (rs, nibble) in PULSES {
            let byte = rs << 7 | nibble.reverse_bits() >> 3;
            for state in [byte, byte | 0x20, byte] {
                i2c.write(0x20, &[gpio_b, state]).unwrap();
            }
        }
        assert_eq!((bench.glass().text().as_str(), bench.glass().light().colour), ("A", Some([255, 0, 255])));
        assert!(bench.violations().is_empty(), "{}", bench.violations());
    }
}

#[test]
fn a_key_bounces_and_then_settles() {
    let bench = bench(Expander::mcp23017(0x20));
    let mut i2c = bench.i2c(I2cSpeed::Fast);
    i2c.write(0x20, &[0x0c, 0x1f]).unwrap();
    bench.set_key(Key::Up, true);
    let mut samples = [[0]; 80];
    for sample in &mut samples {
        i2c.write_read(0x20, &[0x12], sample).unwrap();
    }
    assert!(samples.windows(2).filter(|pair| pair[0] != pair[1]).count() > 2, "{samples:x?}");
    assert!(samples[60..].iter().all(|[port]| port & 0x1f == 0b10111));
}

#[test]
fn an_mcp23008_streams_pin_states_only_once_its_pointer_stands_still() {
    let states =
        PULSES.map(|(rs, nibble)| 0x80 | nibble << 3 | rs << 1).map(|byte| [byte, byte | 0x04, byte]);
    let stream = [&[0x09], states.as_flattened()].concat();
    for (iocon, text) in [(0x20, "A"), (0x00, "")] {
        let bench = bench(Expander::mcp23008(0x20));
        let mut i2c = bench.i2c(I2cSpeed::Standard);
        for write in [&[0x05, iocon], &[0x00, 0x00], &stream[..]] {
            i2c.write(0x20, write).unwrap();
        }
        assert_eq!(bench.glass().text(), text);
    }
}

#[test]
fn an_aip31068_follows_its_control_bytes_and_hangs_when_read() {
    let bench = bench(Expander::aip31068(None));
    let mut i2c = bench.i2c(I2cSpeed::Standard);
    // Two instructions in a stream; then single data, a single instruction, and a stream of data.
    i2c.write(0x3e, &[0x00, 0x28, 0x0c]).unwrap();
    i2c.write(0x3e, &[0xc0, b'A', 0x80, 0xc0, 0x40, b'B', b'C']).unwrap();
    assert_eq!(bench.glass().text(), "A\nBC");
    assert!(bench.violations().is_empty(), "{}", bench.violations());

    i2c.read(0x3e, &mut [0]).unwrap();
    assert!(i2c.write(0x3e, &[0x80, 0x01]).is_err());
}

#[test]
fn an_rgb_backlight_is_dark_until_it_is_set_up() {
    let cases: [(RgbChip, u8, &[[u8; 2]], u8); 2] = [
        (RgbChip::Pca9633 { address: 0x62 }, 0x62, &[[0x00, 0x00], [0x08, 0xff]], 0x04),
        (RgbChip::Sgm31323, 0x30, &[[0x04, 0x15]], 0x06),
    ];
    for (chip, address, set_up, red) in cases {
        let bench = bench(Expander::aip31068(Some(chip)));
        let mut i2c = bench.i2c(I2cSpeed::Standard);
        i2c.write(address, &[red, 0x80]).unwrap();
        for write in set_up {
            assert_eq!(bench.glass().light().backlight, 0, "{chip:?}");
            i2c.write(address, write).unwrap();
        }
        let light = bench.glass().light();
        assert_eq!((light.backlight, light.colour), (50, Some([255, 0, 0])), "{chip:?}");
    }
}

//! Damaged links, two writers at once, and what only an expander has.

use embedded_hal::i2c::I2c;
use fastrand::Rng;
use lcdbridge::sim::{Fault, I2cSpeed, Link, LinkFault, Setup};
use lcdbridge::{Colour, Direction, Error, Key, Reason, Setting, Text};
use lcdbridge_protocol::i2c::{ADDRESS, Status};
use lcdbridge_tests::campaign::soak;

use crate::{MILLISECOND, SECOND, assert_lawful, open, setup};

#[test]
fn under_corruption_an_acknowledged_command_is_applied_exactly_once() {
    for (link, percent) in [(Link::Usb, 10), (Link::I2c, 10), (Link::Usb, 30)] {
        let (mut lcd, sim) = open(setup("40x2"), link);
        let mut rng = Rng::with_seed(1);
        sim.inject(LinkFault::Noise { percent, seed: 2 }.into());
        for round in 0..100 {
            // Each of these shows if it is lost or repeated.
            let mut text: String = (0..20).map(|_| rng.alphanumeric()).collect();
            lcd.clear().unwrap();
            for letter in text.chars() {
                lcd.write(letter.to_string()).unwrap();
            }
            for _ in 0..5 {
                lcd.shift(Direction::Right, 1).unwrap();
                text.insert(0, ' ');
            }
            assert_eq!(sim.glass().text(), text, "{link}, round {round}");
        }
        sim.inject(Fault::Mend);
        assert!(sim.bridge().unwrap().traffic().faults > 400);
        assert!(lcd.status().unwrap().bad_frames > 100);
    }
}

#[test]
fn a_dead_link_is_a_time_out_and_leaves_the_screen_alone() {
    for link in [Link::Usb, Link::I2c] {
        let (mut lcd, sim) = open(Setup::default(), link);
        lcd.print("kept").unwrap();
        lcd.set_timeout(SECOND);
        (0..5000).for_each(|_| sim.inject(LinkFault::Cut { after: 0 }.into()));
        let start = sim.elapsed();
        assert!(matches!(lcd.print("lost"), Err(Error::Timeout)));
        assert!(sim.elapsed() - start < 2 * SECOND);
        assert_eq!(sim.glass().text(), "kept");
    }
}

#[test]
fn frames_from_two_ports_apply_whole_and_once() {
    soak::run(20_000, 1);
}

#[test]
fn an_overrun_during_a_save_shows_in_the_status() {
    let (mut lcd, sim) = open(Setup::default().with_i2c_speed(I2cSpeed::Fast), Link::Usb);
    let bridge = sim.bridge().unwrap();
    // Unreadable flash is erased by the next save, which keeps the main loop away for long.
    bridge.flash().set_contents(&[0x55; 8192]);
    bridge.unplug();
    bridge.plug_in();
    lcd.reconnect(SECOND).unwrap();
    let save = lcdbridge_protocol::frame::encode_request(0, &lcdbridge_protocol::Command::Save, &mut [0; 16])
        .unwrap()
        .to_vec();
    bridge.i2c().write(ADDRESS, &save).unwrap();
    (0..200).for_each(|_| bridge.i2c().write(ADDRESS, &[0; 32]).unwrap());

    let mut status = [0; Status::SIZE];
    bridge.i2c().read(ADDRESS, &mut status).unwrap();
    assert_eq!((Status::from_bytes(status).unwrap().overruns, lcd.status().unwrap().overruns), (1, 1));
}

#[test]
fn an_i2c_master_can_move_the_bridge_and_keep_talking() {
    let (mut lcd, sim) = open(Setup::default(), Link::I2c);
    lcd.configure(&[Setting::I2cAddress(Some(0x31)), Setting::Startup(Text::default())]).unwrap();
    lcd.print("moved").unwrap();
    assert_eq!(sim.glass().text(), "moved");
    assert!(sim.bridge().unwrap().i2c().write(ADDRESS, &[0]).is_err());
}

#[test]
fn a_backpack_at_another_address_is_named_with_the_usual_ones() {
    let elsewhere = lcdbridge::LcdBus::Pcf8574 { address: 0x3f, pins: lcdbridge::PinMap::COMMON };
    for link in [Link::Pcf8574, Link::Usb] {
        let (mut lcd, sim) = open(Setup::default().with_bus(elsewhere), link);
        lcd.configure(&[Setting::Bus(Link::Pcf8574.backpack().unwrap())]).unwrap();
        lcd.print("found").unwrap();
        let Err(Error::Refused(refusal)) = lcd.flush() else { panic!("0x27 answered") };
        assert_eq!((refusal.reason, refusal.value), (Reason::NoExpander, 0x27));
        assert!(refusal.to_string().contains("0x3f"));
        assert_eq!(lcd.scan().unwrap(), [0x3f]);
        lcd.configure(&[Setting::Bus(elsewhere)]).unwrap();
        assert_eq!(sim.glass().text(), "found");
    }
}

#[test]
fn the_plate_has_colours_and_debounced_keys() {
    for link in [Link::Mcp23017, Link::Usb] {
        let (mut lcd, sim) = open(Setup::default().with_bus(Link::Mcp23017.backpack().unwrap()), link);
        for (colour, leds) in [(Colour::Red, [255, 0, 0]), (Colour::Cyan, [0, 255, 255])] {
            lcd.set_colour(colour).unwrap();
            assert_eq!(sim.glass().light().colour, Some(leds));
        }
        let mut rng = Rng::with_seed(3);
        for key in [Key::Select, Key::Right, Key::Down, Key::Up, Key::Left].repeat(10) {
            for pressed in [true, false] {
                sim.set_key(key, pressed);
                sim.run_for(50 * MILLISECOND + MILLISECOND * rng.u32(..20_000) / 1000);
                let keys = lcd.keys().unwrap();
                let events: Vec<_> = keys.events.iter().map(|event| (event.key, event.pressed)).collect();
                assert_eq!((events, keys.is_held(key)), (vec![(key, pressed)], pressed), "{link}");
            }
        }
        assert_lawful(&sim, link);
    }
}

#[test]
fn a_plate_whose_registers_were_changed_is_set_up_again() {
    // IPOLA, IODIRA, IODIRB, GPPUA, and IOCON with its BANK bit.
    for write in [[0x02, 0x1f], [0x00, 0x00], [0x01, 0xff], [0x0c, 0x00], [0x0a, 0xa0]] {
        let (mut lcd, sim) = open(Setup::default(), Link::Mcp23017);
        sim.bench().i2c(I2cSpeed::Standard).write(0x20, &write).unwrap();
        lcd.print("plate").unwrap();
        lcd.repair().unwrap();
        sim.set_key(Key::Down, true);
        sim.run_for(SECOND);
        assert_eq!((sim.glass().text().as_str(), lcd.keys().unwrap().held), ("plate", 0b100), "{write:x?}");
    }
}

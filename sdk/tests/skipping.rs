//! A master that does not read its replies.
#![cfg(feature = "sim")]

use lcdbridge::{
    Display, Error, Field, Reason, Replies,
    sim::{self, Fault, Link, LinkFault, Setup, Simulator},
};

fn open(link: Link) -> (Display, Simulator) {
    let (mut lcd, sim) = sim::open(Setup::new("40x2".parse().unwrap()), link).unwrap();
    lcd.set_replies(Replies::Skip).unwrap();
    (lcd, sim)
}

#[test]
fn drawing_reads_nothing_and_queries_still_get_their_own_replies() {
    let (mut lcd, sim) = open(Link::I2c);
    let bytes_read = || sim.bridge().unwrap().traffic().bytes_read;
    let before = bytes_read();
    lcd.print("Fan").unwrap();
    lcd.field((0, 4), Field::new(3), "9").unwrap();
    lcd.set_backlight(40).unwrap();
    assert_eq!(bytes_read(), before);
    assert_eq!(lcd.settings().unwrap().backlight, 40);
    lcd.batch(|lcd| lcd.write("%")).unwrap();
    lcd.confirm().unwrap();
    assert_eq!(sim.glass().text(), "Fan 9  %");
}

#[test]
fn a_refusal_or_a_restart_is_reported_once() {
    let (mut lcd, _sim) = open(Link::I2c);
    lcd.write_at((9, 0), "off the glass").unwrap();
    lcd.print("later").unwrap();
    assert!(matches!(lcd.confirm(), Err(Error::Lost)));
    lcd.confirm().unwrap();

    // Here the bridge's counters are 0 both before and after.
    let (mut lcd, sim) = open(Link::I2c);
    sim.bridge().unwrap().unplug();
    sim.bridge().unwrap().plug_in();
    assert!(matches!(lcd.set_replies(Replies::Read), Err(Error::Lost)));
    assert!(matches!(lcd.move_to((9, 0)), Err(Error::Refused(refusal)) if refusal.reason == Reason::Row));
}

#[test]
fn under_noise_whatever_is_confirmed_is_on_the_glass() {
    let (mut lcd, sim) = open(Link::I2c);
    let mut random = fastrand::Rng::with_seed(1);
    let mut confirmed = 0;
    sim.inject(LinkFault::Noise { percent: 5, seed: 2 }.into());
    for round in 0..300 {
        let words: [String; 2] =
            [(); 2].map(|()| (0..random.usize(1..20)).map(|_| random.alphanumeric()).collect());
        lcd.print(&words[0]).unwrap();
        lcd.write(&words[1]).unwrap();
        match lcd.confirm() {
            Ok(()) => assert_eq!(sim.glass().text(), words.concat(), "round {round}"),
            Err(Error::Lost) => continue,
            Err(error) => panic!("round {round}: {error}"),
        }
        confirmed += 1;
    }
    sim.inject(Fault::Mend);
    assert!((150..290).contains(&confirmed), "{confirmed}");
}

#[test]
fn a_frame_that_is_cut_anywhere_is_reported() {
    // The frame has 12 bytes. The next frame's leading zero makes up for a last one that is cut off.
    for after in 0..11 {
        let (mut lcd, sim) = open(Link::I2c);
        sim.inject(LinkFault::Cut { after }.into());
        lcd.print("lost").unwrap();
        assert!(matches!(lcd.confirm(), Err(Error::Lost)), "cut after {after} bytes");
    }
}

#[test]
fn other_links_go_on_reading_their_replies() {
    for link in [Link::Usb, Link::Pcf8574] {
        let (mut lcd, _sim) = open(link);
        assert!(matches!(lcd.move_to((9, 0)), Err(Error::Refused(_))));
        lcd.confirm().unwrap();
    }
}

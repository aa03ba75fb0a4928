//! The client's own logic: formatting, long text, async, time-outs, and restoring a bridge that lost its screen.
#![cfg(feature = "sim")]

use std::time::Duration;

use embassy_futures::block_on;
use embedded_hal::{delay::DelayNs, i2c};
use lcdbridge::{
    AsyncDisplay, BarDirection, Cell, CursorStyle, Direction, Display, Entry, Error, Field, Overflow, Reason,
    RebootInto, Setting, TextBuf,
    sim::{self, Link, Setup, Simulator},
    transport::{self, Transport},
};

fn open(size: &str, link: Link) -> (Display, Simulator) {
    sim::open(Setup::new(size.parse().unwrap()), link).unwrap()
}

#[track_caller]
fn reason<T: std::fmt::Debug>(outcome: Result<T, Error>) -> Reason {
    match outcome {
        Err(Error::Refused(refusal)) => refusal.reason,
        other => panic!("not refused: {other:?}"),
    }
}

#[test]
fn formatting_is_one_command_so_marks_compose_and_nothing_is_half_written() {
    let (mut lcd, sim) = open("16x2", Link::Usb);
    let base = 'a';
    let mark = '\u{308}';
    let long = "x".repeat(400);
    let writer: &mut dyn std::fmt::Write = &mut lcd;
    write!(writer, "{base}{mark}{:>3}", 7).unwrap();
    assert_eq!(reason(write!(lcd, "{long}{long}")), Reason::TextSize);
    assert_eq!(reason(write!(lcd.at(2, 0), "{base}")), Reason::Row);
    assert_eq!(sim.glass().text(), "ä  7");
}

#[test]
fn text_longer_than_a_frame_is_cut_at_the_glass_not_at_the_frame() {
    let (mut lcd, sim) = open("40x4", Link::Usb);
    assert_eq!(lcd.print("x".repeat(10_000)).unwrap().cut, 10_000 - 160);
    assert_eq!(lcd.print("👨‍👩‍👧‍👦".repeat(159) + "!").unwrap().cut, 0);
    assert_eq!(sim.glass().rows().concat(), "?".repeat(159) + "!");
}

/// Gives a blocking bus or delay the async traits.
struct Ready<T>(T);

impl<T: i2c::I2c> i2c::ErrorType for Ready<T> {
    type Error = T::Error;
}

impl<T: i2c::I2c> embedded_hal_async::i2c::I2c for Ready<T> {
    async fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), T::Error> {
        embassy_futures::yield_now().await;
        self.0.transaction(address, operations)
    }
}

impl<T: DelayNs> embedded_hal_async::delay::DelayNs for Ready<T> {
    async fn delay_ns(&mut self, ns: u32) {
        self.0.delay_ns(ns);
    }
}

#[test]
fn the_async_client_draws_reads_and_survives_a_dropped_call() {
    let (_, sim) = open("20x4", Link::I2c);
    let bridge = sim.bridge().unwrap();
    block_on(async {
        let mut lcd =
            AsyncDisplay::new(transport::I2c::new(Ready(bridge.i2c()), Ready(bridge.clone()))).await?;
        lcd.print("Grüße").await?;
        {
            // Dropped after the first of its two transactions.
            let mut call = std::pin::pin!(lcd.print("a text that needs two transactions"));
            assert!((0..2).all(|_| embassy_futures::poll_once(call.as_mut()).is_pending()));
        }
        write!(lcd.at(3, 2), "{}%", 42).await?;
        assert_eq!(lcd.read().await?.lines()[3].trim(), "42%");
        assert_eq!(lcd.status().await?.bad_frames, 1);
        Ok::<(), Error>(())
    })
    .unwrap();
    assert!(sim.glass().shows("Grüße\n\n\n  42%"));
}

#[test]
fn the_async_client_streams_a_batch_to_its_page_and_a_dropped_one_changes_nothing() {
    let (_, sim) = open("16x2", Link::I2c);
    let bridge = sim.bridge().unwrap();
    block_on(async {
        let mut lcd =
            AsyncDisplay::new(transport::I2c::new(Ready(bridge.i2c()), Ready(bridge.clone()))).await?;
        lcd.select_page("async")?;
        lcd.batch(async |lcd| {
            lcd.print("one").await?;
            assert_eq!(sim.glass().text(), "");
            lcd.write_field(Field::new(4), " twofold").await
        })
        .await?;
        assert_eq!(sim.glass().text(), "one two");

        // The bridge judges a streamed batch, at its commit.
        let refused = lcd.batch(async |lcd| lcd.clear().await.and(lcd.clear_row(2).await)).await;
        assert_eq!(reason(refused), Reason::Row);
        {
            let mut stuck = std::pin::pin!(lcd.batch(async |lcd| {
                lcd.clear().await?;
                std::future::pending::<Result<(), Error>>().await
            }));
            assert!((0..100).all(|_| embassy_futures::poll_once(stuck.as_mut()).is_pending()));
        }
        lcd.write("!").await?;
        assert_eq!(lcd.pages().await?.pages[1].name, "async");
        Ok::<(), Error>(())
    })
    .unwrap();
    assert_eq!(sim.glass().text(), "one two!");
}

#[test]
fn an_i2c_client_follows_the_bridge_to_its_new_address() {
    let (mut lcd, sim) = open("16x2", Link::I2c);
    lcd.configure(&[Setting::I2cAddress(Some(0x30))]).unwrap();
    lcd.print("moved").unwrap();
    assert_eq!(sim.glass().text(), "moved");
    let bridge = sim.bridge().unwrap();
    let old = Display::new(transport::I2c::new(bridge.i2c(), bridge.clone()));
    assert!(matches!(old, Err(Error::NoAck(0x28))), "{old:?}");
}

/// Answers everything with the same bytes, and adds up how long it was asked to wait.
struct Deaf {
    noise: &'static [u8],
    waited: Duration,
    reads: usize,
}

impl Transport for Deaf {
    fn send(&mut self, _: &[u8]) -> Result<(), Error> {
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Error> {
        self.waited += if self.noise.is_empty() { timeout } else { Duration::ZERO };
        self.reads += 1;
        buffer[..self.noise.len()].copy_from_slice(self.noise);
        Ok(self.noise.len())
    }

    fn sleep(&mut self, _: Duration) {}
}

#[test]
fn a_silent_or_babbling_device_times_out() {
    for noise in [&b""[..], b"endless", b"frames\0"] {
        let mut device = Deaf { noise, waited: Duration::ZERO, reads: 0 };
        assert!(matches!(Display::new(&mut device), Err(Error::Timeout)));
        assert_eq!(device.waited.as_millis(), if noise.is_empty() { 5_000 } else { 0 });
        assert!(device.reads <= 5_000);
    }
}

/// One of the things that an application does, chosen by `random`. Refusals are part of the mix.
fn edit(lcd: &mut Display, random: &mut fastrand::Rng) {
    let at = (random.u8(..lcd.rows()), random.u8(..lcd.columns()));
    let direction = if random.bool() { Direction::Left } else { Direction::Right };
    let mut text = TextBuf::new();
    for _ in 0..random.usize(..24) {
        match random.u8(..12) {
            0 => text.push(Cell::Glyph(random.u8(..3))),
            1 => text.push(Cell::Code(random.u8(0x20..))),
            _ => {
                text.push_str(random.choice(["a", "b", " ", "€", "ä", "x\u{304}", "🇩🇪", "\n", "\t"]).unwrap())
            }
        }
        .unwrap();
    }
    let outcome = match random.u8(..15) {
        0 => lcd.print(&text).map(drop),
        1..=3 => lcd.write(&text).map(drop),
        4 => lcd.write_at(at, &text).map(drop),
        5 => lcd.set_glyph(random.u8(..3), [random.u8(..32); 8]),
        6 => lcd.set_cursor(CursorStyle::from_parts(random.bool(), random.bool())),
        7 => lcd.shift(direction, random.u8(..4)),
        8 => lcd.set_entry(Entry { direction, shift: random.u8(..4) == 0 }),
        9 => lcd.bar(at, BarDirection::Right, 1, random.u32(..3), 5),
        10 => lcd.raw_instruction(random.u8(..)),
        11 => lcd.field(at, Field::REST.overflow(Overflow::Scroll), &text).map(drop),
        12 => lcd.batch(|lcd| lcd.write_field(Field::new(3), &text).and(lcd.write("!"))).map(drop),
        13 => lcd.clear_row(at.0),
        _ => lcd.set_backlight(random.u8(..=100)),
    };
    assert!(matches!(outcome, Ok(()) | Err(Error::Refused(_))), "{outcome:?}");
}

#[test]
fn a_bridge_that_keeps_losing_power_shows_the_same_as_one_that_does_not() {
    for (seed, size) in (0..40).zip(["16x1", "16x1-linear", "16x2", "20x4", "40x4"].into_iter().cycle()) {
        let link = if seed % 2 == 0 { Link::Usb } else { Link::I2c };
        let (mut steady, expected) = open(size, link);
        let (mut lcd, sim) = open(size, link);
        let mut random = fastrand::Rng::with_seed(seed);
        for step in 0..24 {
            if step % 4 == 3 {
                sim.bridge().unwrap().unplug();
                sim.bridge().unwrap().plug_in();
            }
            edit(&mut steady, &mut random.clone());
            edit(&mut lcd, &mut random);
            let glass = sim.glass();
            let expected = expected.glass();
            assert!(glass.looks_like(&expected), "seed {seed}, step {step}: {glass:?} is not {expected:?}");
            assert_eq!(glass.light(), expected.light());
        }
    }
}

#[test]
fn a_call_fails_while_the_bridge_is_away_and_unsaved_settings_come_back_with_it() {
    let (mut lcd, sim) =
        sim::open(Setup::new("20x4".parse().unwrap()).with_blank_flash(), Link::Usb).unwrap();
    lcd.configure(&[Setting::Module("20x4".parse().unwrap())]).unwrap();
    lcd.write_at((3, 17), "end").unwrap();
    sim.bridge().unwrap().unplug();
    assert!(matches!(lcd.print("lost"), Err(Error::Disconnected)));
    assert!(matches!(lcd.reconnect(Duration::from_secs(1)), Err(Error::Disconnected)));
    sim.bridge().unwrap().plug_in();
    lcd.reconnect(Duration::ZERO).unwrap();
    assert_eq!(sim.glass().rows()[3], format!("{:>20}", "end"));
}

#[test]
fn taking_turns_restores_nothing_and_nor_does_a_client_that_only_reads() {
    let (mut first, sim) = open("16x2", Link::Usb);
    let mut second = sim.display().unwrap();
    first.write_at((0, 0), "first").unwrap();
    first.release();
    second.write_at((1, 0), "second").unwrap();
    first.write_at((0, 5), "!").unwrap();
    assert_eq!(sim.glass().text(), "first!\nsecond");

    first.configure(&[Setting::Startup("splash".into())]).unwrap();
    first.save().unwrap();
    let mut reader = sim.display().unwrap();
    let boot = reader.boot_id();
    reader.reboot(RebootInto::Firmware).unwrap();
    reader.sleep(Duration::from_secs(1));
    assert_eq!(reader.read().unwrap().lines()[0].trim(), "splash");
    assert_ne!(reader.boot_id(), boot);
}

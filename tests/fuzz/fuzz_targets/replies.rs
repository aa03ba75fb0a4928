//! Replies into the SDK: whatever a device says, every call returns, and what it returns can be used.
#![no_main]

use std::time::Duration;

use lcdbridge::transport::Transport;
use lcdbridge::{Display, Error, Setting, Tail};
use lcdbridge_fuzz::{pieces, seal};
use lcdbridge_protocol::Command;
use lcdbridge_protocol::frame::Decoder;

/// Answers each request with the next piece of the input.
struct Device<I> {
    pieces: I,
    unread: Vec<u8>,
}

impl<'a, I: Iterator<Item = (u8, &'a [u8])>> Transport for Device<I> {
    fn send(&mut self, request: &[u8]) -> Result<(), Error> {
        let mut decoder = Decoder::new();
        request.iter().for_each(|&byte| _ = decoder.push(byte));
        let request = decoder.frame().expect("the SDK sends good frames");
        let (flags, piece) = self.pieces.next().ok_or(Error::Disconnected)?;
        let mut head = vec![request.id(), flags >> 3 & 1, 0, 0, 0, u8::from(flags & 7 == 2)];
        if let Ok(Command::Hello { nonce }) = request.command() {
            head.extend(nonce.to_le_bytes());
        }
        match flags & 7 {
            0 => self.unread.extend(piece),
            1 => return Err(Error::Disconnected),
            _ => self.unread.extend(seal(&[&head, piece].concat())),
        }
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], _: Duration) -> Result<usize, Error> {
        let count = buffer.len().min(self.unread.len());
        buffer[..count].copy_from_slice(self.unread.drain(..count).as_slice());
        Ok(count)
    }

    fn sleep(&mut self, _: Duration) {}
}

fn call(lcd: &mut Display<impl Transport>, choice: u8) -> Result<(), Error> {
    match choice % 14 {
        0 => lcd.print("Grüße\n21 °C").map(drop),
        1 => lcd.read().map(|contents| drop((contents.lines(), contents.substitutions().count()))),
        2 => lcd.status().map(drop),
        3 => lcd.settings().map(drop),
        4 => lcd.configure(&[Setting::Backlight(50)]),
        5 => lcd.keys().map(drop),
        6 => lcd.modes().map(drop),
        7 => lcd.glyph(0).map(drop),
        8 => lcd.probe().map(drop),
        9 => lcd.scan().map(drop),
        10 => lcd.raw_read().map(drop),
        11 => lcd.save(),
        12 => lcd.print(lcd.layout().apply("some words to wrap")).map(drop),
        _ => {
            let mut tail = Tail::new(lcd.columns(), lcd.rows());
            tail.push("a line\nand another");
            lcd.print(tail.text()).map(drop)
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((calls, input)) = input.split_first_chunk::<4>() else { return };
    let Ok(mut lcd) = Display::new(Device { pieces: pieces(input), unread: Vec::new() }) else { return };
    for &choice in calls {
        if let Err(error) = call(&mut lcd, choice) {
            assert!(!error.to_string().contains(char::is_control), "{error:?}");
        }
    }
});

//! A client, a firmware and the record in flash need not be of one version.

use std::time::Duration;

use lcdbridge::{Colour, Display, Error, Hello, Reason, Refusal, Setting, Settings, transport::Transport};
use lcdbridge_core::Record;
use lcdbridge_protocol::{
    Command, MAX_FRAME, VERSION,
    frame::{Decoder, ReplyHeader, encode_reply},
};
use serde::ser::{Serialize, SerializeTuple, Serializer};

/// A bridge of any protocol version, whose replies to all but `Hello` are the test's.
struct Scripted {
    protocol: u8,
    /// From the bytes of a command to the payload of its reply.
    answer: fn(&[u8]) -> Result<Vec<u8>, Reason>,
    unread: Vec<u8>,
}

/// Bytes with no length before them.
struct Payload(Vec<u8>);

impl Serialize for Payload {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(self.0.len())?;
        self.0.iter().try_for_each(|byte| tuple.serialize_element(byte))?;
        tuple.end()
    }
}

impl Transport for Scripted {
    fn send(&mut self, request: &[u8]) -> Result<(), Error> {
        let mut decoder = Decoder::new();
        request.iter().for_each(|&byte| _ = decoder.push(byte));
        let frame = decoder.frame().unwrap();
        let payload = match frame.command().unwrap() {
            Command::Hello { nonce } => {
                let mut hello = Hello::default();
                hello.nonce = nonce;
                hello.protocol = self.protocol;
                Ok(encoded(&hello))
            }
            command => (self.answer)(&encoded(&command)).map_err(Refusal::from),
        };
        let header = ReplyHeader { id: frame.id(), boot: [1; 4] };
        self.unread = encode_reply(header, &payload.map(Payload), &mut [0; MAX_FRAME])?.to_vec();
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], _: Duration) -> Result<usize, Error> {
        let length = buffer.len().min(self.unread.len());
        buffer[..length].copy_from_slice(self.unread.drain(..length).as_slice());
        Ok(length)
    }

    fn sleep(&mut self, _: Duration) {}
}

fn scripted(protocol: u8, answer: fn(&[u8]) -> Result<Vec<u8>, Reason>) -> Display<Scripted> {
    Display::new(Scripted { protocol, answer, unread: Vec::new() }).unwrap()
}

fn encoded(value: &impl Serialize) -> Vec<u8> {
    postcard::to_slice(value, &mut [0; 2 * MAX_FRAME]).unwrap().to_vec()
}

/// Settings on both sides of the colour, which is number 3.
fn chosen() -> Settings {
    let mut settings = Settings::default();
    let changes = [Setting::Backlight(7), Setting::OscillatorKhz(140), Setting::Startup("Hi".into())];
    settings.apply(&changes).unwrap();
    settings
}

/// Each of those settings as it is on the wire, with a colour that does not exist yet.
fn with_a_new_colour() -> Vec<Vec<u8>> {
    let mut entries: Vec<Vec<u8>> = chosen().to_list().iter().map(encoded).collect();
    entries[3] = vec![0x03, 0x63];
    entries
}

#[test]
fn a_value_that_the_client_does_not_know_costs_only_that_setting() {
    let leaves_it_out: fn(&[u8]) -> _ = |command| match *command {
        [0x18, 13] => {
            let entries = with_a_new_colour();
            Ok([&[12], &*entries[..3].concat(), &*entries[4..13].concat()].concat())
        }
        [0x21, number] => Ok(with_a_new_colour().swap_remove(number.into())),
        _ => Err(Reason::Unsupported),
    };
    let lists_it: fn(&[u8]) -> _ = |command| match *command {
        [0x18, 13] => Ok([vec![13], with_a_new_colour()[..13].concat()].concat()),
        [0x21, number] => Ok(with_a_new_colour().swap_remove(number.into())),
        _ => Err(Reason::Unsupported),
    };
    for answer in [leaves_it_out, lists_it] {
        let mut settings = scripted(VERSION + 1, answer).settings().unwrap();
        assert_eq!(settings.unknown().collect::<Vec<_>>(), ["colour"]);
        settings.apply(&[Setting::Colour(Colour::White)]).unwrap();
        assert_eq!(settings, chosen());
    }
}

#[test]
fn the_first_firmware_is_asked_only_what_it_knows() {
    let mut lcd = scripted(1, |command| {
        assert_eq!(command, [0x18, 13]);
        Ok(encoded(&&chosen().to_list()[..13]))
    });
    assert_eq!(lcd.settings().unwrap(), chosen());
}

/// A record as docs/protocol.md describes it, with `later` as its later settings and one glyph.
fn record(later: &[&[u8]]) -> Vec<u8> {
    let bytes = later.iter().flat_map(|entry| [&[entry.len() as u8], *entry].concat());
    let codes: Vec<u8> = bytes.flat_map(|byte| [0xfe, byte]).collect();
    let annex = [vec![0x0c], encoded(&codes)].concat();
    let backlight = encoded(&Setting::Backlight(7));
    let startup = encoded(&Setting::Startup("Hi".into()));
    [&[1, 3], &*backlight, &annex, &startup, &[1, 5, 1, 2, 3, 4, 5, 6, 7, 8]].concat()
}

#[test]
fn what_a_later_firmware_saved_costs_only_the_settings_that_are_unknown() {
    let new_setting: &[u8] = &[0x70, 0xff, 0x00, 0xfe];
    let new_colour: &[u8] = &[0x03, 0x63];
    let new_range: &[u8] = &[0x02, 200];
    let oscillator = encoded(&Setting::OscillatorKhz(140));
    let loaded = Record::decode(&record(&[new_setting, new_colour, new_range, &oscillator])).unwrap();
    assert_eq!(loaded.settings, chosen());
    assert!(loaded.encode(&mut [0; Record::MAX_SIZE]).unwrap().ends_with(&[1, 5, 1, 2, 3, 4, 5, 6, 7, 8]));
}

#[test]
fn an_unknown_setting_or_range_in_the_list_itself_leaves_the_others() {
    let known = chosen().to_list()[..13].iter().flat_map(encoded).collect::<Vec<u8>>();
    for stranger in [[0x70, 0x01], [0x02, 200]] {
        let bytes = [&[1, 14], &*known, &stranger, &[0]].concat();
        assert_eq!(Record::decode(&bytes).map(|record| record.settings), Some(chosen()), "{stranger:?}");
    }
}

#[test]
fn a_record_that_is_cut_short_is_not_taken_for_a_later_one() {
    let bytes = record(&[]);
    assert!(Record::decode(&bytes).is_some());
    assert!((0..bytes.len()).all(|length| Record::decode(&bytes[..length]).is_none()));
}

//! The calls of `lcdbridge_panel.c`.

use std::collections::VecDeque;
use std::process::Command;
use std::time::Duration;

use lcdbridge_protocol::frame::{self, Decoder, NO_ID, ReplyHeader};
use lcdbridge_protocol::i2c::Status;
use lcdbridge_protocol::reply::Hello;
use lcdbridge_protocol::{Command as Request, MAX_FRAME, MAX_TEXT, Reason, Refusal};
use lcdbridge_tests::i2c_bus::{I2cBus, run_master};

use crate::rig::{MASTER, Rig, status};

fn text_after(rig: &Rig, milliseconds: u64) -> String {
    rig.bridge.run_for(Duration::from_millis(milliseconds));
    rig.glass().text()
}

#[test]
fn a_field_pads_aligns_cuts_and_scrolls() {
    let mut rig = Rig::new("16x2");
    rig.show("print %", "#".repeat(32));
    let fields = "field 0 1 3 0 0 a field 0 5 3 1 0 b field 0 9 3 2 0 c field 1 12 255 0 0 overlong";
    assert_eq!(rig.show(fields, "").text(), "#a  # b #  c####\n############over");
    assert!(
        rig.show("clear_row 0 field 1 0 255 0 1 %", "x".repeat(20)).shows(&format!("\n{}…", "x".repeat(15)))
    );

    assert_eq!(rig.show("clear field 0 0 4 0 2 abcdefgh", "").text(), "abcd");
    let later = text_after(&rig, 1_700);
    assert!(later.len() == 4 && "bcdefgh".contains(&later), "{later}");
}

#[test]
fn updating_a_field_takes_at_most_16_bytes_beyond_its_text_and_no_read() {
    let cost = |calls: &str, text: &str| {
        let mut rig = Rig::new("20x4");
        rig.show(calls, text);
        (rig.bridge.traffic().bytes_written as usize, rig.reads)
    };
    for text in ["7", "twenty bytes of text"] {
        let (first_bytes, first_reads) = cost("field 3 0 20 2 0 %", text);
        let (both_bytes, both_reads) = cost("field 3 0 20 2 0 % field 3 0 20 2 0 %", text);
        assert!(both_bytes - first_bytes <= text.len() + 16, "{}", both_bytes - first_bytes);
        assert_eq!(both_reads, first_reads);
    }
}

#[test]
fn a_batch_applies_only_when_it_is_committed() {
    let mut rig = Rig::new("16x2");
    assert_eq!(rig.show("print before begin clear write abandoned", "").text(), "before");
    assert_eq!(rig.show("begin clear cancel write !", "").text(), "before!");
    assert_eq!(rig.show("begin write 1 begin write 2 commit commit", "").text(), "before!2");
    let glass = rig.show("write_only begin print after bar 1 0 0 2 10 set_backlight 30 commit write .", "");
    assert_eq!((glass.text().as_str(), glass.light().backlight), ("after.\n██", 30));
}

#[test]
fn a_batch_of_many_calls_applies_until_it_passes_the_limit() {
    let batch = |calls: usize| format!("begin {}print {calls} commit status", "home ".repeat(calls));
    let mut rig = Rig::new("16x2");
    assert_eq!(rig.call(&batch(300), ""), [status(0, 0)]);
    let results = rig.call(&batch(4_200), "");
    let is_too_large = |result: &str| result.ends_with(&format!("reason {}", u8::from(Reason::BatchSize)));
    assert!(matches!(&results[..], [status] if is_too_large(status)), "{results:?}");
    assert_eq!(rig.glass().text(), "300");
}

#[test]
fn a_refused_value_spoils_its_whole_batch() {
    let mut rig = Rig::new("16x2");
    let calls = "print kept begin clear field 0 14 3 0 0 abc commit status";
    assert_eq!(rig.call(calls, ""), [status(1, Reason::FieldWidth)]);
    assert_eq!(rig.glass().text(), "kept");
}

#[test]
fn no_lost_transaction_leaves_half_a_batch() {
    let batch = "begin write_at 0 0 new field 1 0 16 0 0 % commit";
    let text = "a text that needs two transactions";
    let mut whole = Rig::new("16x2");
    assert_eq!(whole.show(batch, text).text(), "new\na text that need");

    for lost in 0..whole.writes.len() {
        // An earlier run of the master died inside a batch, which must not come back either.
        let mut rig = Rig::new("16x2");
        rig.show("print old begin clear", "");
        rig.lost_write = Some(rig.writes.len() + lost);
        let results = rig.call(batch, text);
        assert_eq!(results[0], "BUS_FAILED");
        assert!(results[1..].iter().all(|result| result == "BATCH_FAILED"), "{results:?}");
        assert_eq!(rig.glass().text(), "old", "transaction {lost}");
    }
}

#[test]
fn a_call_that_cannot_be_sent_fails_its_batch_and_not_the_next() {
    let mut rig = Rig::new("16x2");
    let calls = "begin write a field 1 0 5 0 2 % write b commit begin write c commit";
    assert_eq!(rig.call(calls, "x".repeat(MAX_TEXT + 1)), ["TOO_LONG", "BATCH_FAILED", "BATCH_FAILED"]);
    assert_eq!(rig.glass().text(), "c");
}

#[test]
fn pages_cover_rotate_and_expire() {
    let mut rig = Rig::new("16x2");
    assert_eq!(rig.show("print main page a print A main_page write !", "").text(), "A");
    assert_eq!(rig.show("rotation 1000 page b print B show_page", "").text(), "B");
    assert_eq!(text_after(&rig, 1_100), "A");
    assert_eq!(rig.show("page b priority 60 expiry 200000", "").text(), "B");
    assert_eq!(text_after(&rig, 199_000), "B");
    assert_eq!(text_after(&rig, 2_000), "A");
    assert_eq!(rig.show("page a remove_page", "").text(), "main!");
}

#[test]
fn alerts_queue_and_can_be_dismissed() {
    let mut rig = Rig::new("16x2");
    assert_eq!(rig.show("print page alert 500 first alert 4294967295 second", "").text(), "first");
    assert_eq!(text_after(&rig, 60_000), "second");
    assert_eq!(rig.show("dismiss", "").text(), "page");
}

#[test]
fn the_longest_request_fits_a_frame() {
    // The number of a late piece takes two bytes.
    let calls =
        format!("begin {}page {} alert 4294967295 % commit status", "home ".repeat(130), "n".repeat(32));
    let mut rig = Rig::new("16x2");
    assert_eq!(rig.call(&calls, "x".repeat(MAX_TEXT)), [status(0, 0)]);
    assert_eq!(rig.glass().rows(), ["x".repeat(16), "x".repeat(16)]);
}

#[test]
fn nothing_that_is_meant_for_a_badly_named_page_lands_on_another() {
    let mut rig = Rig::new("16x2");
    assert_eq!(rig.call("print kept page % print lost", "n".repeat(33)), ["TOO_LONG", "TOO_LONG"]);
    assert_eq!(rig.call("page % print lost status", ""), [status(1, Reason::PageNameSize)]);
    assert_eq!(rig.call("page % print lost status", "a\x04b"), [status(2, Reason::PageNameCharacter)]);
    assert_eq!(rig.glass().text(), "kept");
}

/// Answers `Hello` as the first release does, and notes every other request.
#[derive(Default)]
struct FirstRelease {
    decoder: Decoder,
    unread: VecDeque<u8>,
    requests: Vec<String>,
}

impl I2cBus for FirstRelease {
    fn write(&mut self, _address: u8, bytes: &[u8]) -> bool {
        for &byte in bytes {
            let Some(frame) = self.decoder.push(byte) else { continue };
            match frame.unwrap().command() {
                Ok(Request::Hello { .. }) => {
                    let mut hello = Hello::default();
                    hello.protocol = 1;
                    let header = ReplyHeader { id: NO_ID, boot: [0; 4] };
                    let mut buffer = [0; MAX_FRAME];
                    let reply = frame::encode_reply(header, &Ok::<_, Refusal>(hello), &mut buffer).unwrap();
                    self.unread = reply.iter().copied().collect();
                }
                other => self.requests.push(format!("{other:?}")),
            }
        }
        true
    }

    fn read(&mut self, _address: u8, bytes: &mut [u8]) -> bool {
        let mut status = Status::default();
        status.reply = !self.unread.is_empty();
        let (head, rest) = bytes.split_at_mut(Status::SIZE);
        head.copy_from_slice(&status.to_bytes());
        rest.fill_with(|| self.unread.pop_front().unwrap_or(0));
        true
    }

    fn idle(&mut self, _duration: Duration) {}
}

#[test]
fn old_firmware_is_named_and_gets_nothing_but_the_calls_that_it_knows() {
    let cases = [
        ("field 0 0 4 0 0 a clear_row 0 alert 9 a dismiss rotation 500", 5),
        ("begin print a commit", 3),
        ("page a print a priority 1 expiry 1 show_page remove_page main_page", 6),
    ];
    for (calls, failures) in cases {
        let mut bridge = FirstRelease::default();
        let results = run_master(Command::new(&*MASTER).args(calls.split(' ')).arg("home"), &mut bridge);
        assert_eq!(results, vec!["OLD_FIRMWARE"; failures]);
        assert_eq!(bridge.requests, ["Ok(Home)"]);
    }
}

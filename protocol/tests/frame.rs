//! Framing, apart from what the messages mean.

use lcdbridge_protocol::{
    Command, MAX_FRAME, MAX_TEXT, Reason,
    frame::{Decoder, encode_request},
    text::Text,
};

fn framed(command: &Command) -> Vec<u8> {
    encode_request(7, command, &mut [0; MAX_FRAME]).unwrap().to_vec()
}

/// For each frame in `bytes`, whether it is `expected`, or why it is no command.
fn decode(bytes: &[u8], expected: &Command) -> Vec<Result<bool, Reason>> {
    let mut decoder = Decoder::new();
    let outcome =
        |&byte| Some(decoder.push(byte)?.and_then(|f| Ok(f.command()? == *expected)).map_err(|r| r.reason));
    bytes.iter().filter_map(outcome).collect()
}

#[test]
fn text_of_every_length_round_trips() {
    for length in 0..=MAX_TEXT {
        for byte in [0, b'a'] {
            let text = vec![byte; length];
            let command = Command::Print(Text::from_bytes(&text));
            assert_eq!(decode(&framed(&command), &command), [Ok(true)]);
        }
    }
}

#[test]
fn any_damaged_byte_costs_only_its_own_frame() {
    let command = Command::Print("Hello".into());
    let good = framed(&command);
    for (index, flip) in (1..good.len() - 1).flat_map(|index| (1..=255).map(move |flip| (index, flip))) {
        let mut stream = good.repeat(2);
        stream[index] ^= flip;
        let outcomes = decode(&stream, &command);
        let (last, damaged) = outcomes.split_last().unwrap();
        assert_eq!(*last, Ok(true));
        assert!(!damaged.is_empty() && damaged.iter().all(|o| *o == Err(Reason::Corrupt)), "{index} {flip}");
    }
}

#[test]
fn an_oversized_frame_is_refused_and_the_next_one_read() {
    let stream = [vec![1; 5000], framed(&Command::Clear)].concat();
    assert_eq!(decode(&stream, &Command::Clear), [Err(Reason::FrameSize), Ok(true)]);
}

#[test]
fn filling_takes_all_the_bytes_before_a_delimiter_in_any_number_of_pieces() {
    let command = Command::Print("Hello".into());
    let frame = framed(&command);
    let (start, end) = frame[1..].split_at(4);
    let mut decoder = Decoder::new();
    assert_eq!(decoder.fill(start), []);
    assert_eq!(decoder.fill(end), [0]);
    assert_eq!(decoder.push(0).unwrap().unwrap().command(), Ok(command));
}

//! Commands that arrive together, with no time for the firmware to paint in between.

use lcdbridge::sim::Link;
use lcdbridge::{BarDirection, Position};
use lcdbridge_protocol::frame::{NO_ID, encode_request};
use lcdbridge_protocol::{Command, MAX_FRAME};

use crate::{MILLISECOND, open, setup};

#[test]
fn two_commands_in_one_packet_show_the_same_as_one_after_the_other() {
    let commands = [
        Command::WriteAt(Position::new(0, 2), "x".into()),
        Command::WriteAt(Position::new(1, 4), "y".into()),
        Command::WriteAt(Position::new(1, 6), "Ж".into()),
        Command::Bar { at: Position::new(0, 0), direction: BarDirection::Right, cells: 2, dots: 7 },
        Command::ClearRow(0),
    ];
    let framed = |command| encode_request(NO_ID, command, &mut [0; MAX_FRAME]).unwrap().to_vec();
    let glass_after = |packets: &[Vec<u8>]| {
        let (mut lcd, sim) = open(setup("16x2"), Link::Usb);
        lcd.print("first row\nsecond row").unwrap();
        let mut connection = sim.bridge().unwrap().connect().unwrap();
        for packet in packets {
            sim.run_for(10 * MILLISECOND);
            connection.write(packet).unwrap();
        }
        sim.glass()
    };
    for first in &commands {
        for second in &commands {
            let frames = [framed(first), framed(second)];
            let (together, apart) = (glass_after(&[frames.concat()]), glass_after(&frames));
            assert!(together.looks_like(&apart), "{first:?}, {second:?}: {together:?}{apart:?}");
        }
    }
}

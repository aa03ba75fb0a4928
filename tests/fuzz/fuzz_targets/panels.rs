//! Fields, batches, pages and alerts: a batch does what its commands do one by one, or nothing if one of them is
//! refused; and replaying the pages into a new bridge gives the same pages.
#![no_main]

use embedded_hal::delay::DelayNs;
use lcdbridge_core::Port;
use lcdbridge_fuzz::{Bridge, ask, boot, pages_as_requests, payload, pieces, seal, settings, settle};
use lcdbridge_protocol::{
    Align, Command, Field, MAX_FRAME, Overflow, PageList, Piece, Position, Request, frame, text::Text,
};

const PAGES: [&str; 11] = ["main", "a", "b", "c", "d", "e", "f", "g", "h", "i", "j"];
/// The flag of a request that is the last of its batch.
const LAST: u8 = 0x20;

/// The request that some bytes stand for. Most are acceptable, which few raw bytes would be.
fn request(kind: u8, bytes: &[u8]) -> Vec<u8> {
    let (&[page, row, column, number], text) = bytes.split_first_chunk().unwrap_or((&[0; 4], bytes));
    let at = Position::new(row % 5, column % 41);
    let text = Text::from_bytes(text).truncated(100);
    let field = Field::new(if number > 200 { u8::MAX } else { number % 12 })
        .align(Align::ALL[usize::from(row >> 4) % 3])
        .overflow(Overflow::ALL[usize::from(row >> 6) % 3]);
    let command = match kind % 16 {
        0 => Command::Print(text),
        1 => Command::WriteAt(at, text),
        2..=4 => Command::FieldAt(at, field, text),
        5 => Command::Field(field, text),
        6 => Command::ClearRow(at.row),
        7 => Command::Marquee { row: at.row, step_ms: number.into(), text },
        8 => Command::RawInstruction(number),
        9 => Command::SetPage { priority: Some(number), expire_ms: None },
        10 => Command::SetPage { priority: None, expire_ms: Some(u32::from(number) * 20) },
        11 => Command::ShowPage,
        12 => Command::RemovePage,
        13 => Command::Alert { duration_ms: u32::from(number) * 10, text },
        14 => Command::DismissAlerts,
        _ => Command::Write(text),
    };
    encoded(PAGES[usize::from(page) % PAGES.len()], command)
}

fn encoded(page: &str, command: Command<'_>) -> Vec<u8> {
    Request { page: page.into(), command }.encode(&mut [0; MAX_FRAME]).unwrap().to_vec()
}

fn send(bridge: &mut Bridge, request: &[u8]) -> bool {
    let mut accepted = false;
    bridge.receive(&mut Port::new(), &seal(&[&[0], request].concat()), |reply| {
        accepted = payload(reply).is_ok()
    });
    accepted
}

/// A new bridge with the pages that `requests` make.
fn rebuilt(choice: u8, requests: &[Vec<u8>]) -> Bridge {
    let mut bridge = boot(settings(choice));
    requests.iter().for_each(|request| assert!(send(&mut bridge, request), "{request:02x?} was refused"));
    bridge
}

/// A replay leaves out the alerts, but whether a batch has room for more depends on how many there are.
fn match_alerts(twin: &mut Bridge, bridge: &mut Bridge) {
    let list: PageList = frame::decode_payload(&ask(bridge, &mut Port::new(), &Command::ReadPages)).unwrap();
    for _ in 0..list.alerts {
        assert!(send(twin, &encoded("main", Command::Alert { duration_ms: 1_000, text: "".into() })));
    }
}

/// Whose turn it is may differ after a batch, in which turns do not pass on between the commands.
fn without_turn(mut requests: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    requests.retain(|bytes| Request::take(bytes).unwrap().0.command != Command::ShowPage);
    requests
}

/// A replay starts each scrolling text over, so the cells that such a text covers may differ.
fn without_scrolling_cells(requests: &[Vec<u8>]) -> Vec<Request<'_>> {
    let all: Vec<Request> = requests.iter().map(|bytes| Request::take(bytes).unwrap().0).collect();
    let covers = |command: &Command<'_>, cell: Position| match *command {
        Command::Marquee { row, .. } => row == cell.row,
        Command::FieldAt(at, field, _) => {
            at.row == cell.row && (at.column..at.column + field.width).contains(&cell.column)
        }
        _ => false,
    };
    let is_covered = |request: &Request<'_>| {
        let Command::WriteAt(cell, _) = request.command else { return false };
        all.iter().any(|other| other.page == request.page && covers(&other.command, cell))
    };
    all.iter().filter(|request| !is_covered(request)).cloned().collect()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, input @ ..] = input else { return };
    let mut bridge = boot(settings(*choice));
    let mut batch = Vec::new();
    for (flags, piece) in pieces(input) {
        batch.push(request(flags, piece));
        if flags & LAST == 0 && batch.len() < 5 {
            continue;
        }
        let original = pages_as_requests(&mut bridge);
        let mut twin = rebuilt(*choice, &original);
        let before = pages_as_requests(&mut twin);
        assert_eq!(without_scrolling_cells(&before), without_scrolling_cells(&original));
        if before != original {
            // A text has scrolled, and the batch must find both bridges alike.
            bridge = rebuilt(*choice, &original);
        }

        match_alerts(&mut twin, &mut bridge);

        if send(&mut bridge, &encoded("main", Command::Commit(0, Piece(&batch.concat())))) {
            batch.iter().for_each(|request| assert!(send(&mut twin, request)));
            assert_eq!(
                without_turn(pages_as_requests(&mut bridge)),
                without_turn(pages_as_requests(&mut twin))
            );
        } else {
            assert_eq!(pages_as_requests(&mut bridge), before);
            assert!(!batch.iter().all(|request| send(&mut twin, request)), "a good batch was refused");
        }
        batch.clear();
        bridge.clock().delay_ms(u32::from(flags >> 4) * 150);
        settle(&mut bridge);
    }
});

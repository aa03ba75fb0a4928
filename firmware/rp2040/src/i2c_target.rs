//! The first I2C block, as the port that other MCUs write to.
//!
//! The interrupt moves written bytes to a queue, so a write stretches the clock only while flash is being
//! written and no interrupt can run. A read is stretched once, after its address, until the task has caught up
//! and made an [`Offer`] of all that there is to read. The interrupt then keeps the block's FIFO filled from that.
#![allow(unsafe_code, reason = "enabling an interrupt")]

use core::cell::RefCell;

use embassy_executor::Spawner;
use embassy_futures::select::select;
use embassy_futures::yield_now;
use embassy_rp::interrupt::{self, InterruptExt};
use embassy_rp::pac::I2C0 as BLOCK;
use embassy_rp::pac::i2c::vals::Speed;
use embassy_rp::{Peri, peripherals};
use embassy_sync::blocking_mutex::CriticalSectionMutex;
use embassy_sync::blocking_mutex::raw::CriticalSectionRawMutex;
use embassy_sync::signal::Signal;
use embassy_time::{Duration, Instant, Timer};
use heapless::{Deque, Vec};
use lcdbridge_core::{I2cPort, Offer};
use static_cell::StaticCell;

use crate::clock::sleep_until;
use crate::i2c_block::{self, Function};
use crate::{Bridge, Shared};

const SDA: usize = 4;
const SCL: usize = 5;
/// The queue holds 23 ms of writing at 400 kHz, which is longer than a step of painting on any bus.
const QUEUE_BYTES: usize = 1024;
const CHUNK_BYTES: usize = 64;
const FIFO_BYTES: u8 = 16;
const TICK: Duration = Duration::from_millis(25);
/// A transaction that stands still for this long has lost its master.
const STALL: Duration = Duration::from_millis(100);

/// What the interrupt and the task share.
struct Inbox {
    bytes: Deque<u8, QUEUE_BYTES>,
    /// Bytes were dropped after those in the queue. Further bytes are dropped until the queue is empty, so that the
    /// stream has only one gap.
    overrun: bool,
    /// The address to answer at, as soon as the block is between transactions.
    address: u8,
    /// The interrupt has run since this was cleared.
    busy: bool,
    read: Read,
}

/// Some of the bytes that the master wrote.
struct Chunk {
    bytes: Vec<u8, CHUNK_BYTES>,
    /// The bytes that came after these were dropped.
    is_before_gap: bool,
}

/// How far the master's latest read has come.
#[allow(clippy::large_enum_variant, reason = "there is one, in a static")]
enum Read {
    /// It is over, and the port has been told how it ended.
    Settled,
    /// So many bytes, of the offer and then of its filler, have gone into the FIFO.
    Running { offer: Offer, queued: usize },
    /// The master took so many bytes, and the port has yet to be told.
    Ended { taken: usize },
}

static INBOX: CriticalSectionMutex<RefCell<Inbox>> = CriticalSectionMutex::new(RefCell::new(Inbox {
    bytes: Deque::new(),
    overrun: false,
    address: 0,
    busy: false,
    read: Read::Settled,
}));
static ATTENTION: Signal<CriticalSectionRawMutex, ()> = Signal::new();

fn inbox<T>(access: impl FnOnce(&mut Inbox) -> T) -> T {
    INBOX.lock(|inbox| access(&mut inbox.borrow_mut()))
}

pub fn start(
    spawner: Spawner,
    shared: &'static Shared,
    _block: Peri<'static, peripherals::I2C0>,
    _sda: Peri<'static, peripherals::PIN_4>,
    _scl: Peri<'static, peripherals::PIN_5>,
) {
    static PORT: StaticCell<I2cPort> = StaticCell::new();
    let port = PORT.init_with(I2cPort::default);
    let address = port.address(&mut shared.bridge.borrow_mut());
    inbox(|inbox| {
        inbox.address = address;
        inbox.restart();
    });
    i2c_block::connect(SDA, Function::I2c);
    i2c_block::connect(SCL, Function::I2c);
    // SAFETY: the handler shares data only through critical sections.
    unsafe { interrupt::I2C0_IRQ.enable() };
    spawner.spawn(serve(shared, port).expect("spawned once"));
}

/// Lets a read that is under way end. Call it before interrupts go off for long: from the end of a read until
/// the interrupt has run, the block acknowledges written bytes and drops them.
pub fn finish_read() {
    sleep_until(STALL.as_micros() as u32, || !inbox(|inbox| matches!(inbox.read, Read::Running { .. })));
}

fn configure(address: u8) {
    i2c_block::reset(BLOCK);
    BLOCK.ic_con().write(|w| {
        w.set_master_mode(false);
        w.set_ic_slave_disable(false);
        w.set_speed(Speed::FAST);
        w.set_stop_det_ifaddressed(true);
        w.set_rx_fifo_full_hld_ctrl(true);
    });
    BLOCK.ic_sar().write(|w| w.set_ic_sar(address.into()));
    BLOCK.ic_ack_general_call().write(|w| w.set_ack_gen_call(false));
    BLOCK.ic_tx_tl().write(|w| w.set_tx_tl(FIFO_BYTES / 2));
    BLOCK.ic_intr_mask().modify(|w| {
        w.set_m_rx_done(true);
        w.set_m_tx_abrt(true);
        w.set_m_rx_full(true);
        w.set_m_rd_req(true);
        w.set_m_stop_det(true);
    });
    BLOCK.ic_enable().write(|w| w.set_enable(true));
}

#[embassy_executor::task]
async fn serve(shared: &'static Shared, port: &'static mut I2cPort) {
    let mut moved_at = Instant::now();
    loop {
        select(ATTENTION.wait(), Timer::after(TICK)).await;
        if exchange(port, &mut shared.bridge.borrow_mut()) {
            shared.changed.signal(());
        }
        if !is_stalled() {
            moved_at = Instant::now();
        } else if moved_at.elapsed() > STALL && !sleep_until(1_000, || !is_stalled()) {
            // The block may be holding SDA low for a clock that will never come.
            inbox(Inbox::restart);
        }
        yield_now().await;
    }
}

/// Hands the port what has been written, and answers a waiting read. Returns whether there were bytes.
fn exchange(port: &mut I2cPort, bridge: &mut Bridge) -> bool {
    // Nothing more is written while a read holds the clock, so then `waiting` counts all that came before it.
    let (read_waits, taken, waiting) = inbox(|inbox| {
        let is_requested = BLOCK.ic_raw_intr_stat().read().rd_req();
        inbox.serve_block();
        let is_new = !matches!(inbox.read, Read::Running { .. });
        (is_requested && is_new, inbox.settle_read(), inbox.bytes.len())
    });
    if let Some(taken) = taken {
        port.end_read(taken);
    }
    for _ in 0..waiting.div_ceil(CHUNK_BYTES) {
        let chunk = inbox(Inbox::take);
        port.write(bridge, &chunk.bytes);
        if chunk.is_before_gap {
            port.overrun(bridge);
        }
    }

    let address = port.address(bridge);
    inbox(|inbox| {
        // The end of a read can move the address on, and the port does not know of that yet.
        if matches!(inbox.read, Read::Settled) {
            inbox.address = address;
            inbox.follow_address();
        }
    });
    if read_waits {
        port.begin_read(bridge);
        let offer = port.offer(bridge);
        inbox(|inbox| inbox.begin_read(offer));
    }
    waiting > 0
}

/// Whether the block is in a transaction, and nothing has happened since the last look.
fn is_stalled() -> bool {
    !inbox(|inbox| core::mem::take(&mut inbox.busy)) && BLOCK.ic_status().read().slv_activity()
}

impl Inbox {
    /// Does all that the block is waiting for, except to begin a read.
    fn serve_block(&mut self) {
        let events = BLOCK.ic_raw_intr_stat().read();
        if events.rx_done() || events.tx_abrt() || events.stop_det() {
            self.end_read();
        }
        if events.rx_done() {
            BLOCK.ic_clr_rx_done().read();
        }
        if events.tx_abrt() {
            BLOCK.ic_clr_tx_abrt().read();
        }
        self.drain_fifo();
        if events.stop_det() {
            BLOCK.ic_clr_stop_det().read();
            // At once, for the master may use the new address in its very next transaction.
            self.follow_address();
        }
        if matches!(self.read, Read::Running { .. }) {
            self.fill_fifo();
        } else if events.rd_req() {
            BLOCK.ic_intr_mask().modify(|w| w.set_m_rd_req(false));
        }
    }

    fn begin_read(&mut self, offer: Offer) {
        // The STOP of the transaction before, or an abort that flushed old bytes, must not end this one.
        self.serve_block();
        self.read = Read::Running { offer, queued: 0 };
        BLOCK.ic_clr_rd_req().read();
        self.fill_fifo();
        BLOCK.ic_intr_mask().modify(|w| {
            w.set_m_rd_req(true);
            w.set_m_tx_empty(true);
        });
    }

    fn fill_fifo(&mut self) {
        let Read::Running { offer, queued } = &mut self.read else { return };
        let events = BLOCK.ic_raw_intr_stat().read();
        // A request that follows the end of this read is the next read's.
        if events.rx_done() || events.tx_abrt() {
            return;
        }
        if events.rd_req() {
            BLOCK.ic_clr_rd_req().read();
        }
        for _ in BLOCK.ic_txflr().read().txflr()..FIFO_BYTES {
            // An abort drops what is written after it, and does not count that among the bytes that it flushed.
            if BLOCK.ic_raw_intr_stat().read().tx_abrt() {
                return;
            }
            BLOCK
                .ic_data_cmd()
                .write(|w| w.set_dat(offer.bytes.get(*queued).copied().unwrap_or(offer.filler)));
            *queued += 1;
        }
    }

    /// Works out how much of the offer the master took.
    fn end_read(&mut self) {
        let Read::Running { offer, queued } = &self.read else { return };
        // The block flushes the rest a moment after the master's last byte (RP2040 datasheet 4.3.10.1.4).
        let left = match BLOCK.ic_txflr().read().txflr() {
            0 => BLOCK.ic_tx_abrt_source().read().tx_flush_cnt().into(),
            unflushed => unflushed.into(),
        };
        let taken = queued.saturating_sub(left);
        if taken >= offer.bytes.len() {
            self.address = offer.next_address;
        }
        self.read = Read::Ended { taken };
        BLOCK.ic_intr_mask().modify(|w| w.set_m_tx_empty(false));
    }

    /// How many bytes the master took, if a read has ended since the last call.
    fn settle_read(&mut self) -> Option<usize> {
        let Read::Ended { taken } = self.read else { return None };
        self.read = Read::Settled;
        Some(taken)
    }

    /// Resets the block, which makes it let go of the bus.
    fn restart(&mut self) {
        self.end_read();
        configure(self.address);
    }

    fn drain_fifo(&mut self) {
        while BLOCK.ic_status().read().rfne() {
            let byte = BLOCK.ic_data_cmd().read().dat();
            self.overrun = self.overrun || self.bytes.push_back(byte).is_err();
        }
    }

    /// Takes the oldest bytes from the queue.
    fn take(&mut self) -> Chunk {
        let bytes = core::iter::from_fn(|| self.bytes.pop_front()).take(CHUNK_BYTES).collect();
        Chunk { bytes, is_before_gap: self.bytes.is_empty() && core::mem::take(&mut self.overrun) }
    }

    /// Moves the block to `address`, unless it is in a transaction.
    fn follow_address(&mut self) {
        if BLOCK.ic_sar().read().ic_sar() != u16::from(self.address)
            && !BLOCK.ic_status().read().slv_activity()
        {
            self.drain_fifo();
            self.restart();
        }
    }
}

#[embassy_rp::interrupt]
fn I2C0_IRQ() {
    inbox(|inbox| {
        inbox.busy = true;
        inbox.serve_block();
    });
    ATTENTION.signal(());
}

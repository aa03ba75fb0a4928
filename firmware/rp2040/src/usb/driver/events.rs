//! The controller's interrupt, and what it leaves for the tasks.
//!
//! No interrupt runs during a flash erase, so the handler may find any mix of flags and cannot tell their order.
#![allow(unsafe_code, reason = "enabling an interrupt")]

use core::cell::RefCell;

use embassy_rp::interrupt::{self, InterruptExt};
use embassy_rp::pac::usb::regs::BuffStatus;
use embassy_rp::pac::usb_dpram::regs::EpBufferControl;
use embassy_rp::pac::{USB as BLOCK, USB_DPRAM};
use embassy_sync::blocking_mutex::CriticalSectionMutex;
use embassy_sync::blocking_mutex::raw::CriticalSectionRawMutex;
use embassy_sync::signal::Signal;
use embassy_sync::waitqueue::AtomicWaker;
use embassy_usb::driver::{Direction, EndpointError};

use super::buffer::Buffer;

/// Whether a host is sending frames.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Awake,
    /// The host sleeps, or there is none.
    Suspended,
}

/// What the host has done, and embassy-usb has yet to be told. If both are set, the SETUP packet came after the reset.
struct Unheard {
    reset: bool,
    setup: Option<[u8; 8]>,
}

static UNHEARD: CriticalSectionMutex<RefCell<Unheard>> =
    CriticalSectionMutex::new(RefCell::new(Unheard { reset: false, setup: None }));
static ACTIVITY: Signal<CriticalSectionRawMutex, Activity> = Signal::new();
/// Wakes the one task that serves both the bus and endpoint 0.
pub static CONTROL_WAKER: AtomicWaker = AtomicWaker::new();

fn unheard<T>(access: impl FnOnce(&mut Unheard) -> T) -> T {
    UNHEARD.lock(|unheard| access(&mut unheard.borrow_mut()))
}

pub fn enable() {
    BLOCK.inte().write(|w| {
        w.set_bus_reset(true);
        w.set_setup_req(true);
        w.set_buff_status(true);
        w.set_dev_suspend(true);
    });
    // SAFETY: the handler shares data only through critical sections.
    unsafe { interrupt::USBCTRL_IRQ.enable() };
}

/// Waits until the bus is suspended or wakes.
pub async fn next_activity() -> Activity {
    ACTIVITY.wait().await
}

pub fn is_reset_waiting() -> bool {
    unheard(|unheard| unheard.reset)
}

pub fn take_reset() -> bool {
    unheard(|unheard| core::mem::take(&mut unheard.reset))
}

/// The next request, once any reset before it has been taken.
pub fn take_setup() -> Option<[u8; 8]> {
    unheard(|unheard| if unheard.reset { None } else { unheard.setup.take() })
}

/// Does `step` of a control transfer with interrupts off, if the host has not left that transfer.
pub fn unless_abandoned<T>(step: impl FnOnce() -> T) -> Result<T, EndpointError> {
    unheard(|unheard| match unheard {
        Unheard { reset: false, setup: None } => Ok(step()),
        _ => Err(EndpointError::Disabled),
    })
}

#[embassy_rp::interrupt]
fn USBCTRL_IRQ() {
    let raised = BLOCK.ints().read();
    if raised.bus_reset() {
        on_reset();
    }
    if raised.setup_req() && BLOCK.sie_status().read().setup_rec() {
        on_setup();
    }
    if raised.buff_status() {
        on_packets();
    }
    // A suspend may be over by the time that its flag is seen, and the flag for a resume may be older still. So
    // every suspend is believed, and only the next frame ends it. A host that is awake sends one each millisecond.
    if raised.dev_suspend() {
        BLOCK.sie_status().write(|w| w.set_suspended(true));
        BLOCK.sof_rd().read();
        BLOCK.inte().modify(|w| w.set_dev_sof(true));
        ACTIVITY.signal(Activity::Suspended);
    } else if raised.dev_sof() {
        BLOCK.inte().modify(|w| w.set_dev_sof(false));
        ACTIVITY.signal(Activity::Awake);
    }
}

fn on_reset() {
    // After a reset the host talks to address 0. If the controller had another, its SETUP packet is an old one.
    let had_address = BLOCK.addr_endp().read().address() != 0;
    BLOCK.sie_status().write(|w| {
        w.set_bus_reset(true);
        w.set_setup_rec(had_address);
    });
    BLOCK.addr_endp().write(|w| w.set_address(0));
    withdraw_control_buffers();
    unheard(|unheard| *unheard = Unheard { reset: true, setup: None });
    CONTROL_WAKER.wake();
}

fn on_setup() {
    // This comes first, because the host's next token would otherwise get what was meant for an abandoned transfer.
    withdraw_control_buffers();
    // Cleared before the packet is read, so that one which overwrites it meanwhile raises the flag again.
    BLOCK.sie_status().write(|w| w.set_setup_rec(true));
    let low = u64::from(USB_DPRAM.setup_packet_low().read().0);
    let high = u64::from(USB_DPRAM.setup_packet_high().read().0);
    unheard(|unheard| unheard.setup = Some((high << 32 | low).to_le_bytes()));
    CONTROL_WAKER.wake();
}

/// Takes endpoint 0's buffers back, and makes the next packet in each direction DATA1.
fn withdraw_control_buffers() {
    Buffer::of_control(Direction::In).control().write_value(EpBufferControl(0));
    Buffer::of_control(Direction::Out).control().write_value(EpBufferControl(0));
}

fn on_packets() {
    const ENDPOINT_0: u32 = 0b11;
    let done = BLOCK.buff_status().read().0;
    BLOCK.buff_status().write_value(BuffStatus(done));
    if done & ENDPOINT_0 != 0 {
        CONTROL_WAKER.wake();
    }
    Buffer::wake_each(done & !ENDPOINT_0);
}

//! The second I2C block, as controller of an expander backpack. Every wait is bounded.
#![allow(unsafe_code, reason = "enabling an interrupt")]

use embassy_rp::interrupt::{self, InterruptExt};
use embassy_rp::pac::i2c::{regs::IcIntrMask, vals::Speed};
use embassy_rp::pac::{I2C1 as BLOCK, SIO};
use embassy_rp::{Peri, peripherals};
use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use crate::clock::{CYCLE_NS, sleep_until};
use crate::i2c_block::{self, Function};
use crate::usb;

/// The clock of the bus, which is the most that a PCF8574 is rated for.
pub const KHZ: u16 = 100;
const SDA: usize = 2;
const SCL: usize = 3;
/// Twice the time that a full FIFO takes to leave.
const TIMEOUT_US: u32 = 3_200;
const SPIKE_CYCLES: u16 = 7;

// Bits of IC_RAW_INTR_STAT.
const RX_FULL: u32 = 1 << 2;
const TX_EMPTY: u32 = 1 << 4;
const TX_ABRT: u32 = 1 << 6;
const STOP_DET: u32 = 1 << 9;

pub struct Controller {
    /// USB enumeration cannot wait for a transfer, so it is served meanwhile.
    usb: &'static usb::Stack,
}

impl Controller {
    pub fn new(
        _block: Peri<'static, peripherals::I2C1>,
        _sda: Peri<'static, peripherals::PIN_2>,
        _scl: Peri<'static, peripherals::PIN_3>,
        usb: &'static usb::Stack,
    ) -> Self {
        configure();
        // SAFETY: the handler shares no data.
        unsafe { interrupt::I2C1_IRQ.enable() };
        Self { usb }
    }

    /// Runs the operations of one transaction. The block makes a repeated START by itself when the direction changes.
    fn transfer(&self, operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        let length = |operation: &Operation<'_>| match operation {
            Operation::Read(buffer) => buffer.len(),
            Operation::Write(bytes) => bytes.len(),
        };
        let mut left: usize = operations.iter().map(length).sum();
        if left == 0 {
            // The block cannot send an address alone.
            return Err(ErrorKind::Other);
        }
        let mut command = |byte: Option<u8>| {
            self.wait_for(TX_EMPTY)?;
            left -= 1;
            BLOCK.ic_data_cmd().write(|w| {
                w.set_dat(byte.unwrap_or(0));
                w.set_cmd(byte.is_none());
                w.set_stop(left == 0);
            });
            Ok(())
        };
        for operation in operations {
            match operation {
                Operation::Write(bytes) => bytes.iter().try_for_each(|&byte| command(Some(byte)))?,
                Operation::Read(buffer) => {
                    for byte in buffer.iter_mut() {
                        command(None)?;
                        self.wait_for(RX_FULL)?;
                        *byte = BLOCK.ic_data_cmd().read().dat();
                    }
                }
            }
        }
        self.wait_for(STOP_DET)
    }

    /// Waits for `event`, or for the transfer to fail.
    fn wait_for(&self, event: u32) -> Result<(), ErrorKind> {
        if self.sleep_for(event | TX_ABRT)? & TX_ABRT == 0 {
            return Ok(());
        }
        let source = BLOCK.ic_tx_abrt_source().read();
        self.sleep_for(STOP_DET)?;
        Err(if source.abrt_7b_addr_noack() {
            ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address)
        } else if source.abrt_txdata_noack() {
            ErrorKind::NoAcknowledge(NoAcknowledgeSource::Data)
        } else {
            ErrorKind::Bus
        })
    }

    /// Sleeps until one of `events` is raised, and gives those that are.
    fn sleep_for(&self, events: u32) -> Result<u32, ErrorKind> {
        let raised = || BLOCK.ic_raw_intr_stat().read().0 & events;
        if raised() == 0 {
            BLOCK.ic_intr_mask().write_value(IcIntrMask(events));
            sleep_until(TIMEOUT_US, || {
                self.usb.poll_enumeration();
                raised() != 0
            });
        }
        Some(raised()).filter(|&raised| raised != 0).ok_or(ErrorKind::Bus)
    }
}

impl ErrorType for Controller {
    type Error = ErrorKind;
}

impl I2c for Controller {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        BLOCK.ic_enable().write(|w| w.set_enable(false));
        BLOCK.ic_tar().write(|w| w.set_ic_tar(address.into()));
        BLOCK.ic_clr_intr().read();
        BLOCK.ic_enable().write(|w| w.set_enable(true));
        let result = self.transfer(operations);
        if result == Err(ErrorKind::Bus) {
            clear_bus();
        }
        result
    }
}

fn configure() {
    i2c_block::reset(BLOCK);
    BLOCK.ic_con().write(|w| {
        w.set_master_mode(true);
        w.set_ic_slave_disable(true);
        w.set_ic_restart_en(true);
        // This only chooses the pair of registers that time the clock.
        w.set_speed(Speed::FAST);
    });
    // The block adds SPKLEN + 7 cycles to the high time and one to the low (RP2040 datasheet 4.3.14).
    let half_period = (500_000 / u32::from(KHZ) / CYCLE_NS) as u16;
    BLOCK.ic_fs_spklen().write(|w| w.set_ic_fs_spklen(SPIKE_CYCLES as u8));
    BLOCK.ic_fs_scl_hcnt().write(|w| w.set_ic_fs_scl_hcnt(half_period - SPIKE_CYCLES - 7));
    BLOCK.ic_fs_scl_lcnt().write(|w| w.set_ic_fs_scl_lcnt(half_period - 1));
    BLOCK.ic_tx_tl().write(|w| w.set_tx_tl(8));
    i2c_block::connect(SDA, Function::I2c);
    i2c_block::connect(SCL, Function::I2c);
}

/// Frees a chip that was cut off in a read and holds SDA low: it lets go within nine clocks.
fn clear_bus() {
    SIO.gpio_out(0).value_clr().write_value(1 << SCL);
    i2c_block::connect(SDA, Function::Sio);
    i2c_block::connect(SCL, Function::Sio);
    for _ in 0..9 {
        if SIO.gpio_in(0).read() >> SDA & 1 == 1 {
            break;
        }
        for change in [SIO.gpio_oe(0).value_set(), SIO.gpio_oe(0).value_clr()] {
            change.write_value(1 << SCL);
            sleep_until(6, || false);
        }
    }
    configure();
}

/// It is there only to end a sleep.
#[embassy_rp::interrupt]
fn I2C1_IRQ() {
    i2c_block::mask_interrupts(BLOCK);
}

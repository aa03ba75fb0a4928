//! How to recognise a bridge on USB.
//!
//! 1209:0001 is pid.codes' ID for private testing, and other people's devices use it too, so a host must
//! match [`NAME`] as well. To ship boards, get an ID of your own and build the firmware and the host with
//! `LCDBRIDGE_USB_VID` and `LCDBRIDGE_USB_PID` set to it, in hex.

/// The vendor ID.
pub const VID: u16 = id(option_env!("LCDBRIDGE_USB_VID"), 0x1209);
/// The product ID.
pub const PID: u16 = id(option_env!("LCDBRIDGE_USB_PID"), 0x0001);
/// The product string, and the string of the vendor interface.
pub const NAME: &str = "lcdbridge";

const fn id(setting: Option<&str>, default: u16) -> u16 {
    let Some(hex) = setting else { return default };
    match u16::from_str_radix(hex, 16) {
        Ok(id) => id,
        Err(_) => panic!("a USB ID is up to four hex digits, such as 1209"),
    }
}

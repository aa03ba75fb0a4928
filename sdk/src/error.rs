//! What can go wrong. These are the facts; an application adds the remedy that suits its users.

use core::fmt;

use lcdbridge_protocol::Refusal;

/// Why a call failed.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The bridge understood and said no. The screen is as it was.
    Refused(Refusal),
    /// No reply came in time. The command may or may not have been applied.
    Timeout,
    /// The reply does not fit the command.
    BadReply,
    /// The device has gone. The next call looks for it again.
    Disconnected,
    /// No bridge acknowledges this I2C address.
    NoAck(u8),
    /// The I2C bus failed.
    I2c(embedded_hal::i2c::ErrorKind),
    /// There is no such device. This describes what was looked for.
    #[cfg(feature = "std")]
    NotFound(String),
    /// This device exists, but the user may not open it.
    #[cfg(feature = "std")]
    NoPermission(String),
    /// Another program holds this device, and did not let go in time.
    #[cfg(feature = "std")]
    InUse(String),
    /// These bridges are attached, and nothing says which is meant.
    #[cfg(feature = "std")]
    Ambiguous(Vec<String>),
    /// The operating system failed in some other way.
    #[cfg(feature = "std")]
    Io(std::io::Error),
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

#[cfg(feature = "std")]
impl Error {
    /// Sorts a failure to open `device`.
    #[cfg(unix)]
    pub(crate) fn opening(device: String, error: std::io::Error) -> Self {
        use std::io::ErrorKind;
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::ConnectionRefused => Self::NotFound(device),
            ErrorKind::PermissionDenied => Self::NoPermission(device),
            ErrorKind::ResourceBusy => Self::InUse(device),
            kind => Self::Io(std::io::Error::new(kind, format!("cannot open {device}: {error}"))),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(refusal) => refusal.fmt(f),
            Self::Timeout => write!(f, "the bridge did not answer in time"),
            Self::BadReply => write!(f, "the bridge's reply does not fit the command"),
            Self::Disconnected => write!(f, "the bridge was disconnected"),
            Self::NoAck(address) => write!(
                f,
                "nothing acknowledges I2C address {address:#04x}; a bridge is at 0x28 unless it was set otherwise, \
                 and a plain backpack mostly at 0x27, 0x3f or 0x20"
            ),
            Self::I2c(kind) => write!(f, "the I2C bus failed: {kind}"),
            #[cfg(feature = "std")]
            Self::NotFound(device) => write!(f, "no {device} found"),
            #[cfg(feature = "std")]
            Self::NoPermission(device) => write!(f, "no permission to open the {device}"),
            #[cfg(feature = "std")]
            Self::InUse(device) => write!(f, "the {device} is in use by another program"),
            #[cfg(feature = "std")]
            Self::Ambiguous(devices) => {
                write!(f, "{} bridges are attached: {}", devices.len(), devices.join(", "))
            }
            #[cfg(feature = "std")]
            Self::Io(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

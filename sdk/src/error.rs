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
    /// The bridge restarted in the middle of a save, which may not have reached flash.
    Restarted,
    /// A command whose reply was [skipped](crate::Replies::Skip) may not have applied. Draw everything again.
    Lost,
    /// No bridge acknowledges this I2C address.
    NoAck(u8),
    /// The I2C bus failed.
    I2c(embedded_hal::i2c::ErrorKind),
    /// An application's own [`Transport`](crate::transport::Transport) failed, for this reason.
    Transport(&'static str),
    /// Linux cannot reach the display through this I2C bus.
    #[cfg(feature = "std")]
    Adapter(std::path::PathBuf, AdapterProblem),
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

/// What is wrong with a Linux I2C bus, other than that nothing answers on it.
#[cfg(feature = "std")]
#[derive(Debug)]
#[non_exhaustive]
pub enum AdapterProblem {
    /// A driver in the kernel has the device at this address.
    KernelDriver(u8),
    /// The adapter has SMBus commands but no plain I2C transfers, as on most PC mainboards.
    SmbusOnly,
    /// A transfer failed with this error.
    Transfer(std::io::Error),
}

#[cfg(feature = "std")]
impl fmt::Display for AdapterProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::KernelDriver(address) => write!(f, "a kernel driver has address {address:#04x}"),
            Self::SmbusOnly => write!(f, "its adapter has only SMBus commands, and no plain I2C transfers"),
            Self::Transfer(error) => write!(f, "a transfer failed: {error}"),
        }
    }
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
            Self::Restarted => write!(f, "the bridge restarted before it had confirmed the save"),
            Self::Lost => write!(f, "the bridge lost or refused a command whose reply was not read"),
            Self::NoAck(address) => write!(
                f,
                "nothing acknowledges I2C address {address:#04x}; a bridge is at 0x28 unless it was set otherwise, \
                 and a plain backpack mostly at 0x27, 0x3f or 0x20"
            ),
            Self::I2c(kind) => write!(f, "the I2C bus failed: {kind}"),
            Self::Transport(reason) => write!(f, "the link to the bridge failed: {reason}"),
            #[cfg(feature = "std")]
            Self::Adapter(bus, problem) => write!(f, "cannot use the I2C bus {bus:?}: {problem}"),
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

// Without `std` an error is unwind-safe by itself. With it, the `io::Error` inside would take that away, though nothing
// here ever changes one.
impl core::panic::UnwindSafe for Error {}
impl core::panic::RefUnwindSafe for Error {}

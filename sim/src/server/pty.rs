//! The serial port, on a pseudo-terminal.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, OFlags};
use rustix::io::FdFlags;
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions, QueueSelector};

use super::{Served, TURN_BYTES, failure, must_wait};

/// What to think of a link to another pseudo-terminal that is already at the path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OldLink {
    /// A killed server left it. Its terminal may exist all the same, as the number may have been given out again.
    IsStale,
    /// It is replaced only if its terminal is gone.
    MayBeInUse,
}

/// A pseudo-terminal, and a link to it that is removed when this is dropped.
pub struct Pty {
    pub(super) master: File,
    device: PathBuf,
    link: PathBuf,
    /// The clients' side of the terminal, which is held open between clients: if nobody had it open, the master would
    /// always be ready and the server would never sleep. It is closed at a client's first byte, so that the client's
    /// own close shows at once.
    placeholder: Option<OwnedFd>,
}

fn open_device(device: &Path) -> io::Result<OwnedFd> {
    Ok(rustix::fs::open(device, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())?)
}

impl Pty {
    /// Makes `link` lead to a new pseudo-terminal.
    pub fn open(link: &Path, old_link: OldLink) -> io::Result<Self> {
        Self::create(link, old_link).map_err(|error| failure("link the serial port at", link, error))
    }

    /// The terminal that clients open.
    pub fn device(&self) -> &Path {
        &self.device
    }

    fn create(link: &Path, old_link: OldLink) -> io::Result<Self> {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        rustix::io::fcntl_setfd(&master, FdFlags::CLOEXEC)?;
        rustix::io::ioctl_fionbio(&master, true)?;
        pty::grantpt(&master)?;
        pty::unlockpt(&master)?;
        let device = PathBuf::from(OsString::from_vec(pty::ptsname(&master, Vec::new())?.into_bytes()));
        let placeholder = open_device(&device)?;
        // Raw mode matters most for turning echo off, which would send each answer back to the bridge as text.
        let mut modes = termios::tcgetattr(&placeholder)?;
        modes.make_raw();
        termios::tcsetattr(&placeholder, OptionalActions::Now, &modes)?;

        if let Ok(old) = fs::read_link(link)
            && old.parent() == device.parent()
            && (old_link == OldLink::IsStale || old == device || !old.exists())
        {
            fs::remove_file(link)?;
        }
        symlink(&device, link).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => {
                io::Error::new(error.kind(), "something else is there; remove it or choose another path")
            }
            _ => error,
        })?;
        Ok(Self { master: master.into(), device, link: link.into(), placeholder: Some(placeholder) })
    }

    pub(super) fn exchange(&mut self, bridge: &mut impl Served) -> io::Result<()> {
        let mut bytes = [0; TURN_BYTES];
        // This reads twice, to see a short-lived client's close before the next client can open the terminal.
        for _ in 0..2 {
            match self.master.read(&mut bytes) {
                Ok(length @ 1..) => {
                    self.placeholder = None;
                    bridge.deliver_serial(&bytes[..length]);
                }
                Err(error) if must_wait(&error) => break,
                // Linux reports the last close as an error, others as the end of the file.
                _ => {
                    bridge.hang_up_serial();
                    let placeholder = self.placeholder.insert(open_device(&self.device)?);
                    termios::tcflush(placeholder, QueueSelector::IFlush)?;
                }
            }
        }
        let answers = bridge.collect_serial();
        if !answers.is_empty() {
            // What a client leaves unread is dropped, as on the real port.
            let _ = self.master.write(&answers);
        }
        Ok(())
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if fs::read_link(&self.link).is_ok_and(|target| target == self.device) {
            let _ = fs::remove_file(&self.link);
        }
    }
}

//! The file in which a backpack's screen and settings wait for the next program.
//!
//! It is `/var/tmp/lcdbridge-i2c-BUS-ADDRESS`, shared by all who may open the bus. Anyone can make a file there, so
//! one that a stranger may have written is passed over for a file of the user's own.

use std::{
    env,
    fs::{self, File},
    io::{self, Read, Seek, Write},
    os::unix::fs::{MetadataExt, OpenOptionsExt},
    path::{Path, PathBuf},
};

use super::sharing::{is_shared_like, share_like};

const SHARED_FOLDER: &str = "/var/tmp";
/// Several times the frames of nine of the largest pages.
const MAX_BYTES: u64 = 512 * 1024;

/// The open file, and what it holds. Use it only while holding the turn at the device, since nothing else keeps two
/// programs from writing it.
pub(super) struct CarryOver {
    /// A user with nowhere to keep a file goes without.
    file: Option<File>,
    contents: Vec<u8>,
}

impl CarryOver {
    pub fn open(node: &Path, address: u8) -> Self {
        let bus = fs::canonicalize(node).unwrap_or_else(|_| node.into());
        let name = format!("{}-{address:02x}", bus.file_name().unwrap_or_default().display());
        let own = own_folder().map(|folder| folder.join(&name));
        let shared = open_shared(&Path::new(SHARED_FOLDER).join(format!("lcdbridge-{name}")), node);
        let file = shared.or_else(|| open_own(own.as_ref()?).ok());
        let mut contents = file.as_ref().map(read).unwrap_or_default();
        if contents.is_empty() {
            // Version 0.1 knew only the user's own file.
            contents = own.and_then(|path| File::open(path).ok()).as_ref().map(read).unwrap_or_default();
        }
        Self { file, contents }
    }

    pub fn contents(&self) -> &[u8] {
        &self.contents
    }

    /// Writes the file, unless it has these contents already.
    pub fn store(&mut self, contents: Vec<u8>) {
        let Some(file) = &mut self.file else { return };
        if contents != self.contents || file.metadata().is_ok_and(|file| file.len() == 0) {
            // The glass is right either way; the next program would only start from a blank screen.
            let _ = file.set_len(0).and_then(|()| file.rewind()).and_then(|()| file.write_all(&contents));
            self.contents = contents;
        }
    }
}

fn read(file: &File) -> Vec<u8> {
    let mut contents = Vec::new();
    file.take(MAX_BYTES).read_to_end(&mut contents).map(|_| contents).unwrap_or_default()
}

fn open_shared(path: &Path, node: &Path) -> Option<File> {
    let node = fs::metadata(node).ok()?;
    let mut options = File::options();
    // Neither a link nor a pipe that a stranger has left there may lead this program anywhere.
    options.read(true).write(true).mode(0o600).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK);
    if let Ok(file) = options.clone().create_new(true).open(path) {
        return share_like(&file, &node).ok().map(|()| file);
    }
    let file = options.open(path).ok()?;
    let found = file.metadata().ok()?;
    (found.is_file() && found.nlink() == 1 && is_shared_like(&found, &node)).then_some(file)
}

fn own_folder() -> Option<PathBuf> {
    let runtime = env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from);
    Some(runtime.or_else(|| Some(env::home_dir()?.join(".cache")))?.join("lcdbridge"))
}

fn open_own(path: &Path) -> io::Result<File> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

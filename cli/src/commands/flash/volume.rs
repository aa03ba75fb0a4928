//! The drive that the RP2040's boot loader offers.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

pub const LINUX_DISK: &str = "/dev/disk/by-label/RPI-RP2";

pub fn is_boot_loader(folder: &Path) -> bool {
    fs::read_to_string(folder.join("INFO_UF2.TXT")).is_ok_and(|info| info.contains("Board-ID: RPI-RP2"))
}

/// The boot loaders' drives that are mounted.
pub fn mounted() -> Vec<PathBuf> {
    let mut drives = if cfg!(windows) {
        ('D'..='Z').map(|letter| format!(r"{letter}:\").into()).collect()
    } else if cfg!(target_os = "macos") {
        let volumes = fs::read_dir("/Volumes").into_iter().flatten().flatten();
        volumes
            .filter(|entry| entry.file_name().to_string_lossy().starts_with("RPI-RP2"))
            .map(|entry| entry.path())
            .collect()
    } else {
        fat_mount_points(&String::from_utf8_lossy(&fs::read("/proc/self/mounts").unwrap_or_default()))
    };
    drives.retain(|drive| is_boot_loader(drive));
    drives
}

/// Only FAT is looked into, so that a dead network share holds nothing up.
fn fat_mount_points(table: &str) -> Vec<PathBuf> {
    let mount_point = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        [_, folder, "vfat" | "msdos", ..] => Some(folder.replace(r"\040", " ").replace(r"\134", r"\").into()),
        _ => None,
    };
    table.lines().filter_map(mount_point).collect()
}

/// Whether Linux has seen a boot loader's drive, mounted or not.
pub fn is_attached() -> bool {
    cfg!(target_os = "linux") && Path::new(LINUX_DISK).exists()
}

/// Asks for the drive to be mounted, as a desktop would have done. Whether that worked shows in [`mounted`].
pub fn request_mount() {
    let mut udisks = Command::new("udisksctl");
    udisks.args(["mount", "--no-user-interaction", "--block-device", LINUX_DISK]);
    let _ = udisks.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status();
}

pub fn copy_to(drive: &Path, uf2: &[u8]) -> io::Result<()> {
    let mut file = File::create(drive.join("lcdbridge.uf2"))?;
    file.write_all(uf2)?;
    // The chip restarts with the last block, so the drive is mostly gone before this returns.
    let _ = file.sync_all();
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_fat_mounts_are_candidates() {
        let table = "/dev/sda2 / ext4 rw 0 0\nnas:/a /mnt/a nfs4 rw 0 0\n/dev/sdb1 /media/a\\040b/RPI-RP2 vfat rw 0 0\n";
        assert_eq!(fat_mount_points(table), [PathBuf::from("/media/a b/RPI-RP2")]);
    }
}

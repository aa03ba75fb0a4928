//! Lets exactly those users at a file who may open a bus's device node.

use std::{
    fs::{File, Metadata, Permissions},
    io,
    os::unix::fs::{MetadataExt, PermissionsExt, fchown},
};

const OWNER: u32 = 0o600;
const GROUP: u32 = 0o060;
const OTHERS: u32 = 0o006;

fn allows(file: &Metadata, class: u32) -> bool {
    file.mode() & class == class
}

/// Lets those use `file` who may use `node`, as far as this user can grant that, and nobody else.
pub(super) fn share_like(file: &File, node: &Metadata) -> io::Result<()> {
    let has_group = fchown(file, None, Some(node.gid())).is_ok();
    let group = if has_group && allows(node, GROUP) { GROUP } else { 0 };
    let everyone = if allows(node, OTHERS) { GROUP | OTHERS } else { 0 };
    file.set_permissions(Permissions::from_mode(OWNER | group | everyone))?;
    // Only root can give a file away.
    let _ = fchown(file, Some(node.uid()), None);
    Ok(())
}

/// Whether only users of `node` can have written `file`.
pub(super) fn is_shared_like(file: &Metadata, node: &Metadata) -> bool {
    if allows(node, OTHERS) {
        return true;
    }
    // A user can give a file only to a group that they are in.
    let in_group = file.gid() == node.gid() && allows(node, GROUP);
    let owner_has_access = in_group || [0, node.uid(), nix::unistd::geteuid().as_raw()].contains(&file.uid());
    let strangers = if in_group { OTHERS } else { GROUP | OTHERS };
    owner_has_access && file.mode() & strangers == 0
}

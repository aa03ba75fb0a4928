//! The Debian package.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::VERSION;
use super::platform::{Linux, OLDEST_GLIBC};
use crate::shell::{Run, command, copy, fresh_folder, in_temporary_folder, root};

/// Where the package puts the program.
const PROGRAM: &str = "usr/bin/lcdbridge";

/// From where in the release's folder, to where on the system.
const FILES: &[(&str, &str)] = &[
    ("lcdbridge", PROGRAM),
    ("70-lcdbridge.rules", "lib/udev/rules.d/70-lcdbridge.rules"),
    ("systemd", "lib/systemd/system"),
    ("man", "usr/share/man/man1"),
    ("completions/lcdbridge", "usr/share/bash-completion/completions/lcdbridge"),
    ("completions/_lcdbridge", "usr/share/zsh/vendor-completions/_lcdbridge"),
    ("completions/lcdbridge.fish", "usr/share/fish/vendor_completions.d/lcdbridge.fish"),
    ("lcdbridge.uf2", "usr/share/lcdbridge/lcdbridge.uf2"),
    ("README.md", "usr/share/doc/lcdbridge/README.md"),
    ("CHANGELOG.md", "usr/share/doc/lcdbridge/CHANGELOG.md"),
    ("CONTRIBUTING.md", "usr/share/doc/lcdbridge/CONTRIBUTING.md"),
    ("docs", "usr/share/doc/lcdbridge/docs"),
    ("third-party", "usr/share/doc/lcdbridge/third-party"),
    ("LICENSE-APACHE", "usr/share/doc/lcdbridge/LICENSE-APACHE"),
    ("LICENSE-MIT", "usr/share/doc/lcdbridge/LICENSE-MIT"),
    ("LICENSE-MIT", "usr/share/doc/lcdbridge/copyright"),
];

/// Packs the `release` folder, and returns the package's path, which is beside that folder.
pub fn build(linux: &Linux, release: &Path) -> Result<PathBuf> {
    let tree = fresh_folder(root().join("target/tmp/deb"))?;
    FILES.iter().try_for_each(|(from, to)| copy(&release.join(from), &tree.join(to)))?;
    command("gzip", &["-9", "--no-name", "--recursive", "usr/share/man"]).current_dir(&tree).run()?;

    let size = command("du", &["--summarize", "--apparent-size", "-k", "."]).current_dir(&tree).probe();
    let size_kib = size.as_deref().and_then(|line| line.split('\t').next()).context("du failed")?;
    let mut md5sum = command("find", &["lib", "usr", "-type", "f", "-exec", "md5sum", "{}", "+"]);
    let sums = md5sum.current_dir(&tree).probe().context("md5sum failed")?;
    copy(&root().join("cli/debian"), &tree.join("DEBIAN"))?;
    fs::write(tree.join("DEBIAN/md5sums"), sums + "\n")?;
    fs::write(tree.join("DEBIAN/control"), control(linux, size_kib))?;
    // The package's permissions must not depend on the umask of whoever builds it.
    command("chmod", &["-R", "u=rwX,go=rX"]).arg(&tree).run()?;

    let package = release.with_file_name(format!("lcdbridge_{VERSION}_{}.deb", linux.debian));
    // Older systems' dpkg cannot read zstd, which is the default on some.
    command("dpkg-deb", &["--root-owner-group", "-Zxz", "--build"]).args([&tree, &package]).run()?;
    Ok(package)
}

fn control(linux: &Linux, size_kib: &str) -> String {
    let architecture = linux.debian;
    let depends = if linux.program.is_static() {
        String::new()
    } else {
        format!("Depends: libc6 (>= {OLDEST_GLIBC})\n")
    };
    format!(
        "\
Package: lcdbridge
Version: {VERSION}
Architecture: {architecture}
Maintainer: The lcdbridge project
Installed-Size: {size_kib}
{depends}Suggests: i2c-tools
Section: electronics
Priority: optional
Description: put text on an HD44780 character LCD
 The lcdbridge command drives a character LCD through an lcdbridge on USB or
 I2C, or through a plain I2C backpack. It includes a simulator, and the
 firmware for the bridge.
"
    )
}

/// Installs `package` into an empty root of its own, gives its program to `try_program`, and removes it again.
pub fn try_out(package: &Path, try_program: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    in_temporary_folder("deb", |system| {
        fs::create_dir_all(system.join("var/lib/dpkg"))?;
        let dpkg = |arguments: &[&str]| {
            let mut dpkg = command("dpkg", &["--log=/dev/null", "--root"]);
            // That root has neither a C library nor a shell, and may be for another processor.
            dpkg.arg(system).arg("--force-depends,architecture,not-root,bad-path,script-chrootless");
            dpkg.args(arguments);
            dpkg
        };
        dpkg(&["--install"]).arg(package).run()?;
        let changes = dpkg(&["--verify", "lcdbridge"]).probe().context("`dpkg --verify` failed")?;
        ensure!(changes.is_empty(), "the installed files differ from their checksums:\n{changes}");
        try_program(&system.join(PROGRAM))?;

        command("zgrep", &["-q", "^\\.TH lcdbridge 1", "usr/share/man/man1/lcdbridge.1.gz"])
            .current_dir(system)
            .run()?;
        command(
            "bash",
            &["-c", ". usr/share/bash-completion/completions/lcdbridge && complete -p lcdbridge"],
        )
        .current_dir(system)
        .run()?;

        dpkg(&["--purge", "lcdbridge"]).run()?;
        for folder in ["lib", "usr"] {
            ensure!(!system.join(folder).exists(), "removing the package left files in /{folder}");
        }
        Ok(())
    })
}

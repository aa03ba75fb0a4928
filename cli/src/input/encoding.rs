//! The encodings that `--encoding` names.

use std::{fmt, str::FromStr};

/// A character encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// One of those that web browsers know.
    Web(&'static encoding_rs::Encoding),
    /// A code page of DOS and the Windows console, by its number.
    Dos(u16),
}

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let name = name.to_ascii_lowercase();
        let bare = name.replace(['-', '_', ' '], "");
        // The spellings of Python, iconv and Windows that browsers lack.
        let alias = match bare.as_str() {
            "utf8sig" | "utf8bom" | "cp65001" => "utf-8",
            "utf16" | "utf16le" | "ucs2" => "utf-16le",
            "utf16be" => "utf-16be",
            "cp932" | "shiftjis" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "macroman" => "macintosh",
            "maccyrillic" => "x-mac-cyrillic",
            "latin9" => "iso-8859-15",
            _ => &bare,
        };
        let web = [&name, &name.replace('_', "-"), alias]
            .into_iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()));
        let page =
            bare.strip_prefix("cp").or(bare.strip_prefix("ibm")).and_then(|number| number.parse().ok());
        let dos = page.filter(|page| oem_cp::code_table::DECODING_TABLE_CP_MAP.contains_key(page));
        web.map(Self::Web).or(dos.map(Self::Dos)).ok_or(
            "use a name such as utf-8, utf-16le, windows-1251, iso-8859-2, koi8-r, shift_jis, macintosh or cp437",
        )
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Web(encoding) => f.write_str(encoding.name()),
            Self::Dos(page) => write!(f, "cp{page}"),
        }
    }
}

//! Finds a character's row in a table without a search.
//!
//! Unicode is cut into pages of 256 characters, and a page into blocks of 32. Each block has a bit for each of its
//! characters that the table has, and knows how many rows come before it. So a character's row is that number plus the
//! bits below its own.

/// Which characters a table has. Its rows are in order of code point.
pub(super) struct CharIndex {
    /// For each page of Unicode up to the table's last character, an index into `pages`.
    pub page_numbers: &'static [u8],
    /// The first is [`Page::EMPTY`], which all pages without a member share.
    pub pages: &'static [Page],
}

/// The eight blocks of one page.
pub(super) struct Page {
    pub members: [u32; 8],
    pub members_before: [u16; 8],
}

impl Page {
    pub const EMPTY: Self = Self { members: [0; 8], members_before: [0; 8] };
}

impl CharIndex {
    /// The row of `c`, if the table has it.
    #[inline(always)]
    pub const fn row(&self, c: char) -> Option<u16> {
        let code_point = c as usize;
        if code_point / 256 >= self.page_numbers.len() {
            return None;
        }
        let page = &self.pages[self.page_numbers[code_point / 256] as usize];
        let block = code_point / 32 % 8;
        let bit = 1 << (code_point % 32);
        if page.members[block] & bit == 0 {
            return None;
        }
        Some(page.members_before[block] + (page.members[block] & (bit - 1)).count_ones() as u16)
    }
}

//! Builds a `CharIndex`, which `src/charset/index.rs` describes.

const PAGE_SIZE: u32 = 256;
const BLOCK_SIZE: u32 = 32;

/// The source of the index of `characters`, which are in order of code point.
pub fn to_source(characters: &[char]) -> String {
    let code_points: Vec<u32> = characters.iter().map(|&c| c.into()).collect();
    let count_below = |limit: u32| code_points.partition_point(|&code_point| code_point < limit);
    let members_of_block = |start: u32| {
        let members = &code_points[count_below(start)..count_below(start + BLOCK_SIZE)];
        members.iter().map(|code_point| 1 << (code_point - start)).sum::<u32>()
    };

    let mut page_numbers = Vec::new();
    let mut pages = vec!["Page::EMPTY".to_owned()];
    let last = *code_points.last().expect("no table is empty");
    for start in (0..=last).step_by(PAGE_SIZE as usize) {
        if count_below(start) == count_below(start + PAGE_SIZE) {
            page_numbers.push(0);
            continue;
        }
        let blocks = || (start..start + PAGE_SIZE).step_by(BLOCK_SIZE as usize);
        let members: Vec<u32> = blocks().map(members_of_block).collect();
        let members_before: Vec<usize> = blocks().map(count_below).collect();
        page_numbers.push(pages.len());
        pages.push(format!("Page {{ members: {members:?}, members_before: {members_before:?} }}"));
    }
    format!("CharIndex {{ page_numbers: &{page_numbers:?}, pages: &[{}] }}", pages.join(",\n"))
}

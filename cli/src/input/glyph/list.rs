//! Finds a glyph's rows among the tokens of a text, and reads them.

use lcdbridge::Glyph;

use super::{
    BareNumbers, Reading,
    source::{self, Kind, LeadingZero, Token},
};
use crate::{console::counted, values::hex_byte};

const ROWS: usize = 8;
const WIDEST_ROW: u32 = 0x1f;

/// The rules that a list's numbers follow.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rules {
    /// Those of a programming language.
    Source(LeadingZero),
    /// The list stands alone, and nothing in it says what its numbers are.
    Bare,
}

pub struct List<'a> {
    /// The rows, and any sign among them that is no separator.
    items: Vec<Token<'a>>,
    rules: Rules,
    /// How many lines the text has. If it has several, a message names the one that it is about.
    line_count: usize,
}

impl<'a> List<'a> {
    /// The list that is assigned to `name`; with no name, the only one that can be a glyph.
    pub fn find(tokens: &[Token<'a>], name: Option<&str>) -> Result<Self, String> {
        let line_count = tokens.last().map_or(0, |token| token.line);
        if let Some(name) = name {
            let start = tokens.iter().position(|token| token.kind == Kind::Word(name));
            let after = &tokens[start.ok_or_else(|| format!("nothing in it is named {name:?}"))?..];
            let list = Self::in_brackets(after, line_count)?.into_iter().next();
            return list.ok_or_else(|| format!("no list of rows follows {name:?}"));
        }
        if !tokens.iter().any(|token| matches!(token.kind, Kind::Sign('{' | '[' | '('))) {
            return Ok(Self::without_brackets(tokens, line_count));
        }
        let mut lists = Self::in_brackets(tokens, line_count)?;
        // A sketch may have a short list of pins too. Seven rows count, so that such a glyph is not passed over in silence.
        let glyphs = lists.iter().filter(|list| list.items.len() >= ROWS - 1);
        if let lines @ [_, _, ..] = glyphs.map(|list| list.items[0].line).collect::<Vec<_>>().as_slice() {
            return Err(format!(
                "it has {} lists, the first two in lines {} and {}; choose one with --name, or paste only that one",
                lines.len(),
                lines[0],
                lines[1]
            ));
        }
        lists.sort_by_key(|list| list.items.len());
        lists.pop().ok_or_else(|| "it has no list of numbers, such as {0, 10, 31, 31, 14, 4, 0, 0}".into())
    }

    /// Numbers that stand alone, or after the `=` of a Python tuple.
    fn without_brackets(tokens: &[Token<'a>], line_count: usize) -> Self {
        let assigned =
            tokens.iter().position(|token| token.kind == Kind::Sign('=')).map(|sign| &tokens[sign + 1..]);
        let items = without_separators(assigned.unwrap_or(tokens));
        let is_binary =
            |item: &Token<'_>| matches!(item.kind, Kind::Word(word) if source::binary_digits(word).is_some());
        let is_source = assigned.is_some() || items.iter().any(is_binary);
        Self {
            items,
            rules: if is_source { Rules::Source(LeadingZero::Decimal) } else { Rules::Bare },
            line_count,
        }
    }

    /// Every innermost pair of brackets that starts with a number, but for calls, indices and the sizes of arrays.
    fn in_brackets(tokens: &[Token<'a>], line_count: usize) -> Result<Vec<Self>, String> {
        let is_bracket = |token: &Token<'_>| matches!(token.kind, Kind::Sign(c) if "{[()]}".contains(c));
        let mut lists = Vec::new();
        for (index, opening) in tokens.iter().enumerate() {
            let after = &tokens[index + 1..];
            let follows_name = matches!(tokens[..index].last(), Some(Token { kind: Kind::Word(_), .. }));
            let leading_zero = match opening.kind {
                Kind::Sign('{') => LeadingZero::Octal,
                Kind::Sign('[' | '(') if !follows_name => LeadingZero::Decimal,
                _ => continue,
            };
            if !matches!(after.first(), Some(Token { kind: Kind::Word(word), .. }) if source::is_number(word))
            {
                continue;
            }
            let length = after.iter().position(is_bracket);
            let length = length
                .ok_or_else(|| format!("the list that starts in line {} is not closed", opening.line))?;
            let items = match after[..length] {
                // Rust's `[0x1f; 8]`.
                [row, Token { kind: Kind::Sign(';'), .. }, Token { kind: Kind::Word("8"), .. }] => {
                    vec![row; ROWS]
                }
                // The second size in `byte glyphs[2][8]`.
                [_] if opening.kind == Kind::Sign('[') => continue,
                ref inside => without_separators(inside),
            };
            lists.push(Self { items, rules: Rules::Source(leading_zero), line_count });
        }
        Ok(lists)
    }

    pub fn read(&self, bare_numbers: BareNumbers) -> Result<Reading, String> {
        let glyph = self.glyph(match (self.rules, bare_numbers) {
            (Rules::Bare, BareNumbers::Decimal) => Rules::Source(LeadingZero::Decimal),
            (rules, _) => rules,
        })?;
        let is_hex = self.rules == Rules::Bare && bare_numbers == BareNumbers::Hex;
        let warning = self.as_decimal().filter(|&other| is_hex && other != glyph).map(|other| {
            format!(
                "the rows were read as hex, which is {} in decimal\n  If you meant the decimal numbers {}, add --decimal. \
                 If you meant hex, 0x before a row says so.",
                in_decimal(glyph),
                in_decimal(other)
            )
        });
        Ok(Reading { glyph, warning })
    }

    /// What the rows are in decimal, if they could have been meant so. Nobody pads a decimal number with a zero.
    fn as_decimal(&self) -> Option<Glyph> {
        let is_plain =
            |item: &Token<'_>| matches!(item.kind, Kind::Word(word) if word == "0" || !word.starts_with('0'));
        self.glyph(Rules::Source(LeadingZero::Decimal)).ok().filter(|_| self.items.iter().all(is_plain))
    }

    fn glyph(&self, rules: Rules) -> Result<Glyph, String> {
        let row = |item: &Token<'_>| {
            let place = if self.line_count > 1 { format!("line {}: ", item.line) } else { String::new() };
            parse_row(item.kind, rules).map_err(|problem| place + &problem)
        };
        let rows = self.items.iter().map(row).collect::<Result<Vec<u8>, String>>()?;
        let remedy = if rows.len() == ROWS - 1 {
            "add a 0 for the eighth, where the cursor goes"
        } else {
            "give eight"
        };
        let problem = format!("the glyph has {}; {remedy}", counted(rows.len(), "row"));
        rows.try_into().map(Glyph).map_err(|_| problem)
    }
}

fn without_separators<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    tokens.iter().copied().filter(|token| !matches!(token.kind, Kind::Sign(',' | ';'))).collect()
}

fn parse_row(item: Kind<'_>, rules: Rules) -> Result<u8, String> {
    let word = match item {
        Kind::Word(word) => word,
        Kind::Sign(c) => return Err(format!("{c:?} has no place among a glyph's rows; give eight numbers")),
    };
    match rules {
        Rules::Bare => match hex_byte(word) {
            Ok(row) if u32::from(row) <= WIDEST_ROW => Ok(row),
            Ok(row) => Err(format!(
                "glyph row {row:02x} is wider than five dots; use hex from 00 to 1f, or add --decimal for 0 to 31"
            )),
            Err(_) => {
                Err(format!("{word:?} is no glyph row; use hex from 00 to 1f, or binary such as 0b01010"))
            }
        },
        Rules::Source(leading_zero) => match source::literal(word, leading_zero) {
            Some(row @ ..=WIDEST_ROW) => Ok(row as u8),
            Some(_) => Err(format!(
                "glyph row {word} is wider than five dots; use 0 to 31, which is 0x1f or 0b11111"
            )),
            None => Err(format!("{word:?} is no glyph row; use a number such as 10, 0x0a or 0b01010")),
        },
    }
}

fn in_decimal(glyph: Glyph) -> String {
    glyph.0.map(|row| row.to_string()).join(",")
}

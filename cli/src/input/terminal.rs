//! Takes out of text what was meant for a terminal: escape sequences, and the variety of line ends.

const ESCAPE: char = '\x1b';
const BELL: char = '\x07';
/// DOS ends a file with it.
const END_OF_FILE: char = '\x1a';

/// Where in an ECMA-48 sequence the text is. A line end closes any of them, so a broken one costs only its line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Text,
    AfterReturn,
    Escape,
    /// `ESC (` and the like, up to a final character.
    Intermediate,
    /// `ESC [`: colours, and cursor movement.
    Control,
    /// `ESC ]` and the like: titles and links, up to BEL or `ESC \`.
    String,
}

#[derive(Debug, Default)]
pub struct Filter(State);

impl Filter {
    /// Appends what is left of `piece` to `text`, with LF for each line end.
    pub fn pass(&mut self, piece: &str, text: &mut String) {
        for c in piece.chars() {
            self.0 = match (self.0, c) {
                (State::AfterReturn, '\n') => State::Text,
                (_, '\r') => {
                    text.push('\n');
                    State::AfterReturn
                }
                (_, ESCAPE) => State::Escape,
                (State::Escape, '[') => State::Control,
                (State::Escape, ']' | 'P' | '_') => State::String,
                (State::Escape, '(' | ')' | '#' | '%') => State::Intermediate,
                (State::Escape, '7' | '8' | '=' | '>' | 'c' | 'M' | '\\') => State::Text,
                // No sequence that programs print, so a stray control character, and text after it.
                (State::Escape, c) if c != '\n' => {
                    text.extend([ESCAPE, c]);
                    State::Text
                }
                (State::Control, ' '..='?') => State::Control,
                (State::Intermediate | State::Control, '0'..='~') | (State::String, BELL) => State::Text,
                (State::String, c) if c != '\n' => State::String,
                // `tput sgr0` ends in SI on some terminals.
                (_, END_OF_FILE | '\x0f' | '\u{feff}') => State::Text,
                (_, c) => {
                    text.push(c);
                    State::Text
                }
            };
        }
    }
}

//! A command with the page that it is for, and the pieces that carry a batch of them.

use serde::{Deserialize, Deserializer, Serialize, Serializer, ser::SerializeTuple};

use crate::{Command, PageName, Reason, Refusal, Setting};

/// The most bytes in a batch, on a bridge.
pub const MAX_BATCH: usize = 4096;

/// The number of [`Command::OnPage`].
const ON_PAGE: u8 = 0x22;

/// A command, and the page that it is for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request<'a> {
    /// The page. Commands of [`Scope::Bridge`] ignore it.
    pub page: PageName<'a>,
    /// The command.
    pub command: Command<'a>,
}

impl<'a> Request<'a> {
    /// Writes the request in `buffer`, as a batch holds it.
    pub fn encode<'b>(&self, buffer: &'b mut [u8]) -> Result<&'b [u8], Refusal> {
        let room = buffer.len() as u32;
        let encoded = postcard::to_slice(self, buffer);
        encoded.map(|bytes| &*bytes).map_err(|_| Refusal::new(Reason::FrameSize, room + 1, room))
    }

    /// Reads a request from the start of `bytes`, and gives the bytes after it too.
    #[inline(never)]
    pub fn take(bytes: &'a [u8]) -> Result<(Self, &'a [u8]), Refusal> {
        let (page, mut rest) = take_page(bytes)?;
        let command = take_command(&mut rest, Follows::More)?;
        Ok((Self { page, command }, rest))
    }

    /// Reads the requests of a batch. It ends after the first that cannot be read.
    pub fn all(mut batch: &'a [u8]) -> impl Iterator<Item = Result<Self, Refusal>> {
        core::iter::from_fn(move || {
            let bytes = core::mem::take(&mut batch);
            (!bytes.is_empty()).then(|| {
                let (request, rest) = Self::take(bytes)?;
                batch = rest;
                Ok(request)
            })
        })
    }
}

/// The command, after the name of its page if it needs one.
impl Serialize for Request<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.page.prefix().filter(|_| self.command.scope() != Scope::Bridge) {
            Some(prefix) => (prefix, &self.command).serialize(serializer),
            None => self.command.serialize(serializer),
        }
    }
}

/// Reads the name of the page from the start of a request. One that names none is for `main`.
#[inline]
pub(crate) fn take_page(bytes: &[u8]) -> Result<(PageName<'_>, &[u8]), Refusal> {
    let [ON_PAGE, rest @ ..] = bytes else { return Ok((PageName::MAIN, bytes)) };
    let (page, rest): (PageName<'_>, _) = postcard::take_from_bytes(rest).map_err(|_| Reason::Malformed)?;
    page.check()?;
    Ok((page, rest))
}

/// What may come after a command.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Follows {
    More,
    Nothing,
}

/// Reads a command from the start of `bytes`, and leaves there what follows it.
///
/// A `Command` is as large as a list of all the settings, and each move of one takes the RP2040 2 µs. So it is checked
/// here, where it is made, and not returned in a tuple.
#[inline(never)]
pub(crate) fn take_command<'a>(bytes: &mut &'a [u8], follows: Follows) -> Result<Command<'a>, Refusal> {
    let mut reader = postcard::Deserializer::from_bytes(bytes);
    let mut command = match Command::deserialize(&mut reader) {
        Ok(command) => command,
        Err(error) => return Err(Reason::of_decoding(error).into()),
    };
    *bytes = reader.finalize().unwrap_or_default();
    match &mut command {
        Command::Stage(_, piece) | Command::Commit(_, piece) => *piece = Piece(core::mem::take(bytes)),
        Command::OnPage(_) => return Err(Reason::Malformed.into()),
        _ if follows == Follows::Nothing && !bytes.is_empty() => return Err(Reason::Malformed.into()),
        _ => {}
    }
    Ok(command)
}

/// Some of the bytes of a batch. They run to the end of their frame with no length before them, so that a master
/// can stream a command into a batch without measuring it first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Piece<'a>(pub &'a [u8]);

impl Serialize for Piece<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut bytes = serializer.serialize_tuple(self.0.len())?;
        self.0.iter().try_for_each(|byte| bytes.serialize_element(byte))?;
        bytes.end()
    }
}

/// Gives an empty piece, because serde cannot ask for the rest of its input. [`Request::take`] fills it in.
impl<'de> Deserialize<'de> for Piece<'_> {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Ok(Self::default())
    }
}

/// What a command acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// It draws on its page, and makes that page if there is none.
    Drawing,
    /// It reads its page.
    Reading,
    /// It changes which pages and alerts there are, or which of them shows.
    Arranging,
    /// It is about no page.
    Bridge,
}

impl Command<'_> {
    /// What the command acts on.
    #[inline(always)]
    pub const fn scope(&self) -> Scope {
        use Command::*;
        match self {
            Print(_) | Write(_) | WriteAt(..) | Field(..) | FieldAt(..) => Scope::Drawing,
            Clear | ClearRow(_) | Home | MoveTo(_) | Cursor(_) | Glyph(..) => Scope::Drawing,
            Display(_) | Shift(..) | Entry(_) | RawInstruction(_) | RawWrite(_) => Scope::Drawing,
            Bar { .. } | Big { .. } | Marquee { .. } => Scope::Drawing,
            RawAddress | RawRead | ReadRow(_) | ReadGlyph(_) | ReadModes => Scope::Reading,
            SetPage { .. } | ShowPage | RemovePage | Alert { .. } | DismissAlerts => Scope::Arranging,
            Hello { .. } | Flush | OnPage(_) | Stage(..) | Commit(..) | ReadPages => Scope::Bridge,
            Configure(_) | ReadSettings(_) | ReadSetting(_) | Save | FactorySettings => Scope::Bridge,
            ReadStatus | ReadKeys | Repair | Probe | Scan | Reboot(_) => Scope::Bridge,
        }
    }

    /// Whether a batch may hold the command: it changes what is seen, and nothing else.
    #[inline(always)]
    pub fn is_batchable(&self) -> bool {
        let is_light = |setting: &Setting<'_>| {
            matches!(setting, Setting::Backlight(_) | Setting::Contrast(_) | Setting::Colour(_))
        };
        match self {
            Self::Configure(changes) => changes.iter().all(is_light),
            _ => matches!(self.scope(), Scope::Drawing | Scope::Arranging),
        }
    }
}

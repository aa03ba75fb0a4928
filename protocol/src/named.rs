//! Names for the values of an enum, as the command line and Python spell them.

use core::fmt;

/// A name that is not one of a type's values. It prints the names that are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseError(pub(crate) &'static str);

impl ParseError {
    /// An error that tells the user to use `choices`.
    #[doc(hidden)]
    pub const fn new(choices: &'static str) -> Self {
        Self(choices)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "use {}", self.0)
    }
}

impl core::error::Error for ParseError {}

/// Gives an enum `ALL`, `name`, `Display`, and a `FromStr` that ignores case.
///
/// For an enum that keeps a newer firmware's codes, `else Unknown` names that variant. It prints as `unknown`.
#[doc(hidden)]
#[macro_export]
macro_rules! named {
    (
        $name:ident { $first:ident = $first_text:literal $(, $variant:ident = $text:literal)* }
        $(else $unknown:ident)?
    ) => {
        impl $name {
            /// Every value that has a name.
            pub const ALL: &'static [Self] = &[Self::$first $(, Self::$variant)*];

            /// The name that it prints as.
            #[doc(hidden)]
            pub const fn name(self) -> &'static str {
                match self {
                    Self::$first => $first_text,
                    $(Self::$variant => $text,)*
                    $(Self::$unknown(_) => "unknown",)?
                }
            }
        }

        impl core::fmt::Display for $name {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.pad(self.name())
            }
        }

        impl core::str::FromStr for $name {
            type Err = $crate::ParseError;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                let found = Self::ALL.iter().find(|value| value.name().eq_ignore_ascii_case(name));
                found.copied().ok_or($crate::ParseError::new(concat!("one of ", $first_text $(, ", ", $text)*)))
            }
        }
    };
}

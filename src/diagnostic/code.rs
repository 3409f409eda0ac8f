//! The kinds of error, and their stable codes.

use std::fmt;

/// The stage at which a program failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a program of the language.
    Syntax,
    /// A name has no binding.
    Unbound,
    /// The type checker refused the program.
    Type,
    /// The program failed while it ran.
    Runtime,
    /// The program needs more than it is allowed.
    Limit,
    /// A judgment does not hold.
    Derivation,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Syntax => "syntax",
            Self::Unbound => "unbound",
            Self::Type => "type",
            Self::Runtime => "runtime",
            Self::Limit => "limit",
            Self::Derivation => "derivation",
        })
    }
}

/// The numbers are public and never reused; the hundreds give the kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    NotText = 101,
    NoProgram = 102,
    BadToken = 103,
    Unclosed = 104,
    WrongCloser = 105,
    Malformed = 106,
    UnknownForm = 107,
    Trailing = 108,
    Inexpressible = 109,
    MalformedDefinition = 110,
    Ambiguous = 111,
    MalformedWork = 112,
    #[cfg(feature = "cli")]
    MalformedSheet = 113,

    UnboundName = 201,
    UnboundType = 202,
    UnknownInDefinition = 203,

    Mismatch = 301,
    WrongShape = 302,
    ArgumentCount = 303,
    Disagreement = 304,
    InfiniteType = 305,
    NotSubtype = 306,
    WrongArms = 307,
    RepeatedVariant = 308,
    ProgramType = 309,
    Rejected = 310,
    NotAsStated = 311,
    FaultyDefinition = 312,
    UnknownLabel = 313,
    Escape = 314,

    WrongValue = 401,
    WrongCall = 402,
    DivisionByZero = 403,
    EmptyList = 404,
    Unfinished = 405,
    ProgramValue = 406,
    PrimitiveFailed = 407,
    FailedCast = 408,
    Uncaught = 409,

    SourceSize = 501,
    Nesting = 502,
    PendingCalls = 503,
    Memory = 504,
    Digits = 505,
    CheckingWork = 506,
    Fuel = 507,
    Interrupted = 508,
    Expansion = 509,
    DefinitionSize = 510,
    Undetermined = 511,

    NotDerivable = 601,
    WrongStep = 602,
    WrongRule = 603,
    MissingPremise = 604,
    WrongReduction = 605,
    OtherGoal = 606,
    WrongAnswer = 607,
}

impl Code {
    pub(super) fn kind(self) -> ErrorKind {
        match self as u16 / 100 {
            1 => ErrorKind::Syntax,
            2 => ErrorKind::Unbound,
            3 => ErrorKind::Type,
            4 => ErrorKind::Runtime,
            5 => ErrorKind::Limit,
            _ => ErrorKind::Derivation,
        }
    }
}

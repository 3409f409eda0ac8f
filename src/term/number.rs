//! Racket's real numbers: exact integers and fractions of any size, and floats.

use std::cmp::Ordering;
use std::fmt;
use std::sync::LazyLock;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

pub(crate) const DIGIT_LIMIT: usize = 1_000_000;
/// How many bits 10 to the power of [`DIGIT_LIMIT`] has.
pub(crate) const BIT_LIMIT: usize = 3_321_929;

/// An exact integer or fraction, or a float.
///
/// It prints as Racket does: `7`, `2/3`, `1.5`, `+inf.0`. Comparison is exact.
#[derive(Clone, Debug)]
pub struct Number(Real);

#[derive(Clone, Debug)]
enum Real {
    Exact(RBig),
    Float(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberError {
    DivisionByZero,
    TooManyDigits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Arithmetic {
    #[inline(always)]
    pub fn on_floats(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
        }
    }

    fn on_exact(self, left: &RBig, right: &RBig) -> RBig {
        // Integers skip the common divisors that fractions must look for.
        let whole = left.is_int() && right.is_int();
        match self {
            Self::Add if whole => (left.numerator() + right.numerator()).into(),
            Self::Subtract if whole => (left.numerator() - right.numerator()).into(),
            Self::Multiply if whole => (left.numerator() * right.numerator()).into(),
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
        }
    }
}

impl Number {
    /// Whether this is an exact integer. `2.0` is not.
    pub fn is_integer(&self) -> bool {
        matches!(&self.0, Real::Exact(exact) if exact.is_int())
    }

    /// The value, if it is an exact integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        match &self.0 {
            Real::Exact(exact) if exact.is_int() => exact.numerator().try_into().ok(),
            _ => None,
        }
    }

    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Real::Exact(exact) => exact.to_f64().value(),
            Real::Float(float) => *float,
        }
    }

    /// About how many bytes the digits take.
    pub(crate) fn size(&self) -> usize {
        match &self.0 {
            Real::Exact(exact) => (exact.numerator().bit_len() + exact.denominator().bit_len()) / 8,
            Real::Float(_) => 0,
        }
    }

    /// Reads a whole token. `None` means that it is not a number at all.
    pub(crate) fn read(token: &str) -> Option<Result<Self, NumberError>> {
        let special = match token {
            "+inf.0" => Some(f64::INFINITY),
            "-inf.0" => Some(f64::NEG_INFINITY),
            "+nan.0" | "-nan.0" => Some(f64::NAN),
            _ => None,
        };
        if let Some(float) = special {
            return Some(Ok(float.into()));
        }
        let unsigned = token.strip_prefix(['+', '-']).unwrap_or(token);
        if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
            return None;
        }
        let (top, bottom) = unsigned.split_once('/').unwrap_or((unsigned, "1"));
        let digits =
            |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if !digits(top) || !digits(bottom) {
            return token.parse::<f64>().ok().map(|float| Ok(float.into()));
        }
        if [top, bottom].iter().any(|digits| digits.trim_start_matches('0').len() > DIGIT_LIMIT) {
            return Some(Err(NumberError::TooManyDigits));
        }
        let (top, bottom): (IBig, UBig) = (top.parse().ok()?, bottom.parse().ok()?);
        if bottom.is_zero() {
            return Some(Err(NumberError::DivisionByZero));
        }
        let top = if token.starts_with('-') { -top } else { top };
        Some(Ok(Self(Real::Exact(RBig::from_parts(top, bottom)))))
    }

    pub(crate) fn as_float(&self) -> Option<f64> {
        if let Real::Float(float) = self.0 { Some(float) } else { None }
    }

    pub(crate) fn apply(&self, operation: Arithmetic, other: &Self) -> Result<Self, NumberError> {
        use Arithmetic::{Add, Divide, Multiply, Subtract};
        let exact_zero = |number: &Self| matches!(&number.0, Real::Exact(exact) if exact.is_zero());
        Ok(match (operation, &self.0, &other.0) {
            (Divide, ..) if exact_zero(other) => return Err(NumberError::DivisionByZero),
            (Multiply | Divide, ..) if exact_zero(self) || exact_zero(other) => 0.into(),
            (_, Real::Exact(left), Real::Exact(right)) => {
                let result = Some(operation.on_exact(left, right)).filter(|it| !too_long(it));
                Self(Real::Exact(result.ok_or(NumberError::TooManyDigits)?))
            }
            // An exact zero has no sign to bring to the result.
            (Add | Subtract, ..) if exact_zero(other) => self.clone(),
            (Add, ..) if exact_zero(self) => other.clone(),
            (Subtract, ..) if exact_zero(self) => (-other.to_f64()).into(),
            _ => self.inexactly(operation, other).into(),
        })
    }

    /// An operation on a float and another number, neither of them an exact zero.
    fn inexactly(&self, operation: Arithmetic, other: &Self) -> f64 {
        let (left, right) = (self.to_f64(), other.to_f64());
        let survives = |number: &Self, float: f64| number.as_float().is_some() || float.is_normal();
        if survives(self, left) && survives(other, right) {
            return operation.on_floats(left, right);
        }
        // The exact one is too large or too small for a float, and the result may be neither.
        let exact = |number: &Self| match &number.0 {
            Real::Exact(exact) => Some(exact.clone()),
            Real::Float(float) => RBig::try_from(*float).ok(),
        };
        let sign = |number: &Self, float: f64| number.as_float().unwrap_or(float.signum());
        match exact(self).zip(exact(other)) {
            Some(_) if matches!(operation, Arithmetic::Add | Arithmetic::Subtract) => {
                operation.on_floats(left, right)
            }
            Some((left, right)) if !left.is_zero() && !right.is_zero() => {
                operation.on_exact(&left, &right).to_f64().value()
            }
            // Beside a zero, an infinity or NaN, only the sign of the exact one matters.
            _ => operation.on_floats(sign(self, left), sign(other, right)),
        }
    }
}

fn too_long(exact: &RBig) -> bool {
    static TOO_LONG: LazyLock<UBig> = LazyLock::new(|| UBig::from(10u8).pow(DIGIT_LIMIT));
    let (top, bottom) = (exact.numerator(), exact.denominator());
    top.bit_len().max(bottom.bit_len()) >= BIT_LIMIT
        && (top.unsigned_abs() >= *TOO_LONG || *bottom >= *TOO_LONG)
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Self(Real::Exact(integer.into()))
    }
}

impl From<f64> for Number {
    fn from(float: f64) -> Self {
        Self(Real::Float(float))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Real::Exact(left), Real::Exact(right)) => Some(left.cmp(right)),
            (Real::Float(left), Real::Float(right)) => left.partial_cmp(right),
            (Real::Exact(exact), Real::Float(float)) => match RBig::try_from(*float) {
                Ok(finite) => Some(exact.cmp(&finite)),
                Err(_) => 0.0.partial_cmp(float),
            },
            (Real::Float(_), Real::Exact(_)) => other.partial_cmp(self).map(Ordering::reverse),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Real::Exact(ref exact) if exact.is_int() => write!(formatter, "{}", exact.numerator()),
            Real::Exact(ref exact) => {
                write!(formatter, "{}/{}", exact.numerator(), exact.denominator())
            }
            Real::Float(float) if float.is_nan() => formatter.write_str("+nan.0"),
            Real::Float(f64::INFINITY) => formatter.write_str("+inf.0"),
            Real::Float(f64::NEG_INFINITY) => formatter.write_str("-inf.0"),
            Real::Float(float) => write!(formatter, "{float:?}"),
        }
    }
}

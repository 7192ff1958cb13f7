//! Exact rational numbers that stay in two machine words while they can.
//!
//! A number is in lowest terms with a positive denominator, and is big only if a part does not
//! fit an `i64`. So each has one form, and equality and hashing are structural.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

#[derive(Clone, Debug)]
pub struct Rational(Form);

#[derive(Clone, Debug)]
enum Form {
    Small(i64, i64),
    Big(Box<BigRational>),
}
use Form::{Big, Small};

impl Rational {
    pub const ZERO: Self = Self(Small(0, 1));
    pub const ONE: Self = Self(Small(1, 1));

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(numerator, _) => *numerator < 0,
            Big(big) => big.is_negative(),
        }
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, denominator) => *denominator == 1,
            Big(big) => big.is_integer(),
        }
    }

    pub fn as_i64(&self) -> Option<i64> {
        match self.0 {
            Small(integer, 1) => Some(integer),
            _ => None,
        }
    }

    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self * &divisor.reciprocal())
    }

    /// One divided by the number, which must not be zero.
    pub(super) fn reciprocal(&self) -> Self {
        debug_assert!(!self.is_zero());
        match self.0 {
            Small(n, d) if n > 0 => Self(Small(d, n)),
            Small(n, d) if n != i64::MIN => Self(Small(-d, -n)),
            _ => self.big().recip().into(),
        }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(n, d) => n.div_euclid(*d).into(),
            Big(big) => big.floor().into(),
        }
    }

    pub fn trunc(&self) -> Self {
        match &self.0 {
            Small(n, d) => (n / d).into(),
            Big(big) => big.trunc().into(),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The nearest float, which is infinite past the range of floats.
    pub fn to_f64(&self) -> f64 {
        match self.0 {
            Small(integer, 1) => integer as f64,
            _ => self.big().to_f64().unwrap_or(f64::NAN),
        }
    }

    /// The rational of least denominator that rounds to the float, so 0.1 gives 1/10. A whole float
    /// keeps its exact value, and one that is not finite gives `None`.
    pub fn from_f64(float: f64) -> Option<Self> {
        let exact = |float: f64| BigRational::from_float(float).map(Self::from);
        if float.fract() == 0.0 {
            return exact(float);
        }
        let size = float.abs();
        let centre = exact(size)?;
        let halfway = |other: Self| &(&centre + &other) * &Self(Small(1, 2));
        let low = halfway(exact(size.next_down())?);
        let simplest = simplest_between(low, halfway(exact(size.next_up())?));
        Some(if float < 0.0 { -&simplest } else { simplest })
    }

    /// The number of binary digits in the numerator and the denominator together.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Small(n, d) => (128 - n.unsigned_abs().leading_zeros() - d.leading_zeros()).into(),
            Big(big) => big.numer().bits() + big.denom().bits(),
        }
    }

    /// Reads decimal digits after an optional sign.
    pub fn parse_integer(text: &str) -> Option<Self> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let small = text.parse::<i64>().ok().map(Self::from);
        small.or_else(|| text.parse::<BigInt>().ok().map(Self::from))
    }

    pub fn big(&self) -> Cow<'_, BigRational> {
        match &self.0 {
            Small(n, d) => Cow::Owned(BigRational::new_raw((*n).into(), (*d).into())),
            Big(big) => Cow::Borrowed(big),
        }
    }

    /// The fraction in lowest terms. The denominator must be positive.
    fn fraction(numerator: i128, denominator: i128) -> Self {
        let (Ok(n), Ok(d)) = (i64::try_from(numerator), i64::try_from(denominator)) else {
            return BigRational::new(numerator.into(), denominator.into()).into();
        };
        if d == 1 {
            return n.into();
        }
        let (mut common, mut rest) = (d, (n % d).abs());
        while rest != 0 {
            (common, rest) = (rest, common % rest);
        }
        Self(Small(n / common, d / common))
    }

    /// Applies an operation in big arithmetic. Reducing to lowest terms costs a gcd that is
    /// quadratic in the digits, so integers take a path without it.
    fn combine(
        &self,
        other: &Self,
        on_integers: fn(&BigInt, &BigInt) -> BigInt,
        on_fractions: fn(&BigRational, &BigRational) -> BigRational,
    ) -> Self {
        let (left, right) = (self.big(), other.big());
        if left.is_integer() && right.is_integer() {
            on_integers(left.numer(), right.numer()).into()
        } else {
            on_fractions(&left, &right).into()
        }
    }
}

/// The rational of least denominator between two bounds with `0 < low <= high`. It follows their
/// continued fractions until an integer lies between them.
fn simplest_between(mut low: Rational, mut high: Rational) -> Rational {
    let mut quotients = Vec::new();
    let last = loop {
        let ceiling = -&(-&low).floor();
        if ceiling <= high {
            break ceiling;
        }
        let whole = low.floor();
        (low, high) = ((&high - &whole).reciprocal(), (&low - &whole).reciprocal());
        quotients.push(whole);
    };
    quotients.iter().rfold(last, |tail, whole| whole + &tail.reciprocal())
}

fn wide(left: i64, right: i64) -> i128 {
    i128::from(left) * i128::from(right)
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Rational {
    fn from(integer: i64) -> Self {
        Self(Small(integer, 1))
    }
}

impl From<BigInt> for Rational {
    fn from(integer: BigInt) -> Self {
        BigRational::from_integer(integer).into()
    }
}

impl From<BigRational> for Rational {
    fn from(big: BigRational) -> Self {
        match (big.numer().to_i64(), big.denom().to_i64()) {
            (Some(n), Some(d)) => Self(Small(n, d)),
            _ => Self(Big(Box::new(big))),
        }
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => Rational::fraction(wide(a, d) + wide(c, b), wide(b, d)),
            _ => self.combine(other, |a, b| a + b, |a, b| a + b),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => Rational::fraction(wide(a, d) - wide(c, b), wide(b, d)),
            _ => self.combine(other, |a, b| a - b, |a, b| a - b),
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => Rational::fraction(wide(a, c), wide(b, d)),
            _ => self.combine(other, |a, b| a * b, |a, b| a * b),
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        match self.0 {
            Small(n, d) if n != i64::MIN => Rational(Small(-n, d)),
            _ => (-self.big().into_owned()).into(),
        }
    }
}

// `BigRational` compares and hashes by recursion on the continued fraction, which may be of any
// length. Hence the three implementations below work on the parts.
impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Small(a, b), Small(c, d)) => a == c && b == d,
            (Big(a), Big(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            _ => false,
        }
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Small(n, d) => (n, d).hash(state),
            Big(big) => (big.numer(), big.denom()).hash(state),
        }
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (&Small(a, b), &Small(c, d)) = (&self.0, &other.0) {
            return wide(a, d).cmp(&wide(c, b));
        }
        let (left, right) = (self.big(), other.big());
        (left.numer() * right.denom()).cmp(&(right.numer() * left.denom()))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(integer, 1) => write!(f, "{integer}"),
            Small(n, d) => write!(f, "{n}/{d}"),
            Big(big) => write!(f, "{big}"),
        }
    }
}

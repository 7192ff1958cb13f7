//! The functions of arithmetic on known numbers: those of ISO Prolog, and a few of SWI-Prolog's.
//!
//! A float takes part as the simplest fraction that rounds to it, and only the last result is
//! rounded. So `0.1 + 0.2 =:= 0.3` holds. Division is exact, as in s(CASP).

use crate::scasp::linear::Rational;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// The size of the largest number, in bits.
pub const MAX_BITS: u64 = 1 << 20;

/// Why a term has no value, or no linear form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    /// The term will never have a value, like `1/0` or `a+1`.
    Undefined,
    /// The term may get a value, or become linear, when more variables are bound.
    Unbound,
    TooLarge,
}

/// A value, and whether it counts as a float.
pub type Number = (Rational, bool);

const UNARY: &str = "+ - \\ abs sign floor ceiling truncate trunc round integer float float_integer_part \
    float_fractional_part rational rationalize numerator denominator succ";
const BINARY: &str = "+ - * / // ** ^ >> << /\\ \\/ rdiv div mod rem gcd xor min max";

/// The names of all functions, for advice.
pub fn names() -> impl Iterator<Item = &'static str> {
    let real = "pi e sqrt sin cos tan asin acos atan atan2 exp log";
    [UNARY, BINARY, real].into_iter().flat_map(str::split_whitespace)
}

pub fn is_known(name: &str, arity: usize) -> bool {
    let lists = |list: &str| list.split_whitespace().any(|it| it == name);
    match arity {
        0 => constant(name).is_some(),
        1 => lists(UNARY) || real(name).is_some(),
        2 => lists(BINARY) || real_of_two(name).is_some(),
        _ => false,
    }
}

/// Whether the function may give a float although no operand is one.
pub fn may_give_float(name: &str, arity: usize) -> bool {
    match arity {
        1 => name.starts_with("float") || real(name).is_some(),
        2 => matches!(name, "**" | "^") || real_of_two(name).is_some(),
        _ => false,
    }
}

pub fn constant(name: &str) -> Option<f64> {
    match name {
        "pi" => Some(std::f64::consts::PI),
        "e" => Some(std::f64::consts::E),
        "epsilon" => Some(f64::EPSILON),
        _ => None,
    }
}

fn real(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sqrt" => f64::sqrt,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        "asinh" => f64::asinh,
        "acosh" => f64::acosh,
        "atanh" => f64::atanh,
        "exp" => f64::exp,
        "log" => f64::ln,
        "log2" => f64::log2,
        "log10" => f64::log10,
        _ => return None,
    })
}

fn real_of_two(name: &str) -> Option<fn(f64, f64) -> f64> {
    Some(match name {
        "atan" | "atan2" => |y, x| if x == 0.0 && y == 0.0 { f64::NAN } else { y.atan2(x) },
        "log" => |base, x| x.ln() / base.ln(),
        "copysign" => f64::copysign,
        _ => return None,
    })
}

pub fn float(value: f64) -> Result<Number, Trouble> {
    let exact = value.is_finite().then(|| Rational::from_f64(value)).flatten();
    exact.map(|it| (it, true)).ok_or(Trouble::Undefined)
}

fn integer((value, is_float): &Number) -> Result<BigInt, Trouble> {
    (value.is_integer() && !is_float).then(|| value.big().to_integer()).ok_or(Trouble::Undefined)
}

fn whole(value: BigInt) -> Number {
    (value.into(), false)
}

pub fn unary(name: &str, operand: Number) -> Result<Number, Trouble> {
    let (x, is_float) = (&operand.0, operand.1);
    Ok(match name {
        "abs" => (x.abs(), is_float),
        "sign" => (Rational::from(x.cmp(&Rational::ZERO) as i64), is_float),
        "floor" => (x.floor(), false),
        "ceiling" => (-&(-x).floor(), false),
        "truncate" | "trunc" => (x.trunc(), false),
        "round" | "integer" => (BigRational::round(&x.big()).into(), false),
        "float" => float(x.to_f64())?,
        "float_integer_part" => (x.trunc(), true),
        "float_fractional_part" => (x - &x.trunc(), true),
        "rational" | "rationalize" => (operand.0, false),
        "numerator" if !is_float => whole(x.big().numer().clone()),
        "denominator" if !is_float => whole(x.big().denom().clone()),
        "succ" => whole(integer(&operand)? + 1),
        "\\" => whole(!integer(&operand)?),
        _ => float(real(name).ok_or(Trouble::Undefined)?(x.to_f64()))?,
    })
}

pub fn binary(name: &str, left: Number, right: Number) -> Result<Number, Trouble> {
    let (x, y, is_float) = (&left.0, &right.0, left.1 || right.1);
    let quotient = || {
        let are_integers = x.is_integer() && y.is_integer() && !is_float;
        x.checked_div(y).filter(|_| are_integers).ok_or(Trouble::Undefined)
    };
    Ok(match name {
        "min" => {
            if y < x {
                right
            } else {
                left
            }
        }
        "max" => {
            if y > x {
                right
            } else {
                left
            }
        }
        "//" => (quotient()?.trunc(), false),
        "div" => (quotient()?.floor(), false),
        "rem" => (x - &(&quotient()?.trunc() * y), false),
        "mod" => (x - &(&quotient()?.floor() * y), false),
        "gcd" => whole(gcd(integer(&left)?, integer(&right)?)),
        "/\\" => whole(integer(&left)? & integer(&right)?),
        "\\/" => whole(integer(&left)? | integer(&right)?),
        "xor" => whole(integer(&left)? ^ integer(&right)?),
        "<<" | ">>" => {
            integer(&left).and(integer(&right))?;
            let places =
                if name == "<<" { y.clone() } else { -y }.as_i64().ok_or(Trouble::TooLarge)?;
            // Shifting further to the right than the number is long changes nothing more.
            ((x * &power(&2.into(), places.max(-(x.bits() as i64)))?).floor(), false)
        }
        "**" | "^" => match y.as_i64().map(|it| power(x, it)) {
            Some(Err(Trouble::TooLarge)) if is_float => float(x.to_f64().powf(y.to_f64()))?,
            Some(exact) => (exact?, is_float),
            None if y.is_integer() && !is_float => return Err(Trouble::TooLarge),
            None => float(x.to_f64().powf(y.to_f64()))?,
        },
        _ => float(real_of_two(name).ok_or(Trouble::Undefined)?(x.to_f64(), y.to_f64()))?,
    })
}

/// Reducing a fraction divides both its parts by their greatest common divisor.
fn gcd(x: BigInt, y: BigInt) -> BigInt {
    if y.is_zero() { x.abs() } else { y.abs() / BigRational::new(x, y).denom() }
}

fn power(base: &Rational, exponent: i64) -> Result<Rational, Trouble> {
    let mut result = Rational::ONE;
    for bit in (0..64).rev() {
        result = &result * &result;
        if exponent.unsigned_abs() >> bit & 1 == 1 {
            result = &result * base;
        }
        if result.bits() > MAX_BITS {
            return Err(Trouble::TooLarge);
        }
    }
    if exponent < 0 {
        Rational::ONE.checked_div(&result).ok_or(Trouble::Undefined)
    } else {
        Ok(result)
    }
}

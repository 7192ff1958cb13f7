//! Integer expressions that are evaluated while reading: bounds, lengths and macro conditions.

use crate::action::report::{Checked, fail};
use crate::action::syntax::{Binary, Expr, ExprKind, Unary};
use crate::formula::Operator;
use crate::term::ArithmeticError;

/// The operator on top of an arithmetic expression, and its operands.
pub fn arithmetic(expr: &Expr) -> Option<(Operator, Vec<&Expr>)> {
    let operator = match &expr.kind {
        ExprKind::Unary(Unary::Minus, _) => Operator::Minus,
        ExprKind::Binary(Binary::Arithmetic(operator), ..) => *operator,
        ExprKind::Apply(name, _, arguments) => match (name.as_str(), arguments.len()) {
            ("abs", 1) => Operator::Absolute,
            ("min", 2) => Operator::Minimum,
            ("max", 2) => Operator::Maximum,
            ("gcd", 2) => Operator::Gcd,
            _ => return None,
        },
        _ => return None,
    };
    Some((operator, expr.children()))
}

/// `leaf` may give names their values.
pub fn integer(expr: &Expr, leaf: &dyn Fn(&Expr) -> Option<Checked<i32>>) -> Checked<i32> {
    if let ExprKind::Integer(number) = expr.kind {
        return Ok(number);
    }
    let Some((operator, operands)) = arithmetic(expr) else {
        return leaf(expr).unwrap_or_else(|| {
            fail(
                expr.span,
                "expected an integer",
                "write a number, or arithmetic on numbers and macros",
            )
        });
    };
    let operands: Vec<_> =
        operands.into_iter().map(|operand| integer(operand, leaf)).collect::<Checked<_>>()?;
    operator.apply(&operands).or_else(|error| match error {
        ArithmeticError::Overflow => fail(
            expr.span,
            "integer overflow",
            format!("integers lie between {} and {}", i32::MIN, i32::MAX),
        ),
        ArithmeticError::Undefined => fail(
            expr.span,
            "this division has no integer result",
            "use `//`, with a divisor other than 0",
        ),
    })
}

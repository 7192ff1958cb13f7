//! Lists the sort `computed`, which holds the results of all Lua calls in a description.
//!
//! Each call is made for all values of its arguments. An argument may itself range over `computed`,
//! so the caller repeats this until nothing is new.

use super::limits;
use crate::asp::Program;
use crate::asp::script::{Access, Runtime, plain_scripts};
use crate::base::budget::Budget;
use crate::base::source::{Failure, Span};
use crate::base::term::Value;
use crate::theory::formula::{Range, Signature, Term, Theory, Variable};
use crate::theory::names::{decode_object, encode_object};
use std::collections::BTreeSet;

/// The most combinations of arguments that are tried, over all rounds.
const MAX_CALLS: usize = 1_000_000;
const MAX_ROUNDS: usize = 100;

#[derive(Default)]
pub struct Results {
    values: BTreeSet<Value>,
    scripts: Option<Runtime>,
    combinations: usize,
    rounds: usize,
}

impl Results {
    pub fn values(&self) -> Vec<Value> {
        self.values.iter().cloned().collect()
    }

    /// Makes all calls of the theory, and returns whether one had a new result.
    pub fn extend(&mut self, theory: &Theory, access: &Access) -> Result<bool, Failure> {
        if self.scripts.is_none() {
            let program = Program { statements: plain_scripts(&theory.scripts, true) };
            self.scripts = Some(Runtime::start(&program, access, &Budget::default())?);
        }
        let known = self.values.len();
        self.rounds += 1;
        for call in calls(theory) {
            let Term::Call(.., span) = *call else { continue };
            let results = self.values_of(call, &theory.signature, span)?;
            self.values.extend(results);
            if self.rounds > MAX_ROUNDS && self.values.len() > known {
                return Err(endless(span));
            }
        }
        Ok(self.values.len() > known)
    }

    /// All values that the term can have. Each occurrence of a variable takes its values by itself.
    fn values_of(
        &mut self,
        term: &Term,
        signature: &Signature,
        span: Span,
    ) -> Result<BTreeSet<Value>, Failure> {
        let operands = match term {
            Term::Integer(number) => return Ok([Value::Integer(*number)].into()),
            Term::Variable(Variable { range: Range::Sort(sort), .. }) => {
                return Ok(signature[*sort].members().take(MAX_CALLS + 1).collect());
            }
            Term::Constant(it) => {
                return Ok(signature[signature[it.constant].domain]
                    .members()
                    .take(MAX_CALLS + 1)
                    .collect());
            }
            Term::Variable(_) => return Ok(self.values.clone()),
            Term::Rational(_) | Term::Length => return Ok(BTreeSet::new()),
            Term::Object(_, operands)
            | Term::Arithmetic(_, operands)
            | Term::Call(_, operands, _) => operands,
        };
        let mut tuples = vec![Vec::new()];
        for operand in operands {
            let values = self.values_of(operand, signature, span)?;
            self.combinations =
                self.combinations.saturating_add(tuples.len().saturating_mul(values.len()));
            if self.combinations > MAX_CALLS {
                return Err(endless(span));
            }
            tuples = tuples
                .iter()
                .flat_map(|tuple| {
                    values.iter().map(|it| [&tuple[..], std::slice::from_ref(it)].concat())
                })
                .collect();
        }
        let mut results = BTreeSet::new();
        for tuple in tuples {
            match (term, &mut self.scripts) {
                (Term::Arithmetic(operator, _), _) => {
                    results.extend(operator.apply_to_values(&tuple))
                }
                (Term::Object(name, _), _) => _ = results.insert(Value::function(*name, tuple)),
                (&Term::Call(name, _, span), Some(scripts)) => {
                    match scripts.call_plain(name, tuple.iter().map(encode_object), span) {
                        Ok(values) => results.extend(values.iter().map(decode_object)),
                        // The law may never make this call. If it does, the grounder reports it.
                        Err(Failure::Input(_)) => {}
                        Err(failure) => return Err(failure),
                    }
                }
                _ => {}
            }
        }
        Ok(results)
    }
}

fn calls<'a>(theory: &'a Theory) -> Vec<&'a Term> {
    let mut found = Vec::new();
    let mut note =
        |term: &'a Term| found.extend(Some(term).filter(|it| matches!(it, Term::Call(..))));
    let rules = theory.rules.iter().chain(theory.queries.iter().flat_map(|query| &query.rules));
    let items = theory.queries.iter().flat_map(|query| &query.items).map(|item| &item.formula);
    let formulas = rules.flat_map(|rule| [&rule.head, &rule.body, &rule.condition]).chain(items);
    formulas
        .chain(theory.contributions.iter().map(|it| &it.body))
        .for_each(|it| it.walk_terms(&mut note));
    theory.contributions.iter().for_each(|it| it.amount.walk(&mut note));
    found
}

fn endless(span: Span) -> Failure {
    let message = format!(
        "the sort `computed` is not complete after {MAX_CALLS} calls or {MAX_ROUNDS} rounds"
    );
    limits::exceeded(span, message, "give the constant a sort with bounds, such as `0..100`")
}

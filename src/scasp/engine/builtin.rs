//! Proves a literal that has no universal variables. Built-in predicates are handled here, and a
//! user's predicate goes to `call`.

use super::constraints::Posted;
use super::functions::{MAX_BITS, Trouble};
use super::literal::{Call, Literal};
use super::machine::Search;
use super::prepare::unknown_function;
use super::proof::NodeId;
use super::schema::UNEVEN;
use super::task::{Halt, Next, Outcome, Task, proceed};
use super::terms::{Cell, Terms, Var};
use crate::base::source::Severity;
use crate::base::term::{Name, Relation};
use crate::scasp::linear::{self, Rational};
use rustc_hash::FxHashMap;

pub const UNBOUND: &str = "arithmetic has an unbound variable, which only `#=` and `#<` can take";

impl Terms {
    /// Decides a comparison, without its `not`. An operand that has no value makes it false.
    pub fn test(&self, literal: Literal) -> Result<bool, Trouble> {
        let (relation, order) = match literal.call {
            Call::Compare(relation) | Call::Linear(relation) => {
                (relation, self.order(literal.term))
            }
            Call::Order(relation) => match self.sides(literal.term) {
                (left, right) if self.identical(left, right) => {
                    (relation, Ok(std::cmp::Ordering::Equal))
                }
                (left, right) if self.is_ground(literal.term) => {
                    (relation, Ok(self.standard_order(left, right)))
                }
                _ => return Err(Trouble::Unbound),
            },
            _ => return Err(Trouble::Unbound),
        };
        match order {
            Err(Trouble::Undefined) => Ok(false),
            order => order.map(|it| relation.holds(it)),
        }
    }
}

impl Search<'_> {
    pub(super) fn prove(&mut self, literal: Literal, parent: NodeId, next: Next) -> Outcome {
        let needed = match literal.call {
            Call::User(predicate) => return self.call(predicate, literal, true, parent, next),
            Call::Is | Call::Compare(_) | Call::Order(_) => {
                Some(Posted::Waiting(literal).term(&self.terms))
            }
            _ => None,
        };
        if let Some(needed) = needed.filter(|&it| !self.terms.is_ground(it))
            && let Some(later) = self.postpone(literal, needed, false, parent, next)
        {
            return Ok(later);
        }
        self.remark(literal, parent);
        self.prove_now(literal, parent, next)
    }

    /// Proves a literal that has been put off, or that needs no line in the justification.
    pub(super) fn prove_now(&mut self, literal: Literal, parent: NodeId, next: Next) -> Outcome {
        let Literal { call, negated, term, .. } = literal;
        match call {
            Call::User(predicate) => self.call(predicate, literal, false, parent, next),
            Call::Undefined(_) => proceed(negated, next),
            Call::True => proceed(!negated, next),
            Call::Unlisted => proceed(self.keep_unlisted(term), next),
            Call::Unify if negated => {
                Ok(self.then(Task::Deny([literal.complement().unwritten()].into()), parent, next))
            }
            Call::Unify => {
                let (left, right) = self.terms.sides(term);
                proceed(self.equate(left, right), next)
            }
            Call::Is | Call::Infimum | Call::Supremum => match self.equation(literal, parent)? {
                Ok(equation) => self.prove_now(equation, parent, next),
                Err(Trouble::Undefined) => {
                    self.warn_of_no_value(literal, parent);
                    proceed(negated, next)
                }
                Err(_) => self.wait(literal, parent, next),
            },
            Call::Compare(_) | Call::Order(_) => match self.decide(literal, parent)? {
                Some(holds) => proceed(holds != negated, next),
                None => self.wait(literal, parent, next),
            },
            Call::Linear(relation)
                if !negated && relation != Relation::NotEqual && !self.terms.is_ground(term) =>
            {
                self.constrain(relation, literal, parent, next)
            }
            Call::Linear(relation) => match self.decide(literal, parent)? {
                Some(holds) => proceed(holds != negated, next),
                None => self.constrain(relation, literal, parent, next),
            },
            Call::NoValue => {
                let is_possible = self.constraints.may_lack_value(term, &self.terms);
                self.constraints.keep(Posted::NoValue(term), &mut self.terms);
                proceed(is_possible, next)
            }
            Call::Uneven => Err(self.doubt(literal.span, parent, UNEVEN)),
            Call::Faulty => Err(self.faulty(literal, parent)),
            Call::Or => {
                let sides = self.terms.arguments(term).iter().map(|&term| Literal {
                    call: Call::Goal,
                    term,
                    ..literal
                });
                let sides: Vec<_> = sides.collect();
                Ok(if negated {
                    self.prove_all(&sides, parent, next)
                } else {
                    self.then(Task::Choose(sides.into()), parent, next)
                })
            }
            Call::Goal => {
                let literals = self.goal(literal, parent)?;
                Ok(if negated {
                    self.then(Task::Deny(literals.into()), parent, next)
                } else {
                    self.prove_all(&literals, parent, next)
                })
            }
            Call::FindAll => Ok(self.find_all(literal, None, parent, next)),
            Call::ForAll => Ok(self.for_all(literal, parent, next)),
        }
    }

    /// Requires the first term of the pair to differ from each argument of the second.
    pub(super) fn keep_unlisted(&mut self, pair: Cell) -> bool {
        let (value, list) = self.terms.sides(pair);
        self.terms.arguments(list).to_vec().into_iter().all(|other| {
            let sides = self.terms.pair(value, other);
            self.constraints.differ(sides, &mut self.terms)
        })
    }

    /// Posts a constraint that has variables. Under `not`, one of them may also be no number.
    fn constrain(
        &mut self,
        relation: Relation,
        literal: Literal,
        parent: NodeId,
        next: Next,
    ) -> Outcome {
        let term = literal.term;
        if literal.negated && self.constraints.may_lack_value(term, &self.terms) {
            self.or_do(Task::Resume(Literal::new(Call::NoValue, term)), parent, next);
        }
        match if literal.negated { relation.negated() } else { relation } {
            Relation::NotEqual => {
                let sides = [Relation::Less, Relation::Greater]
                    .map(|it| Literal::new(Call::Linear(it), term));
                Ok(self.then(Task::Choose(sides.into()), parent, next))
            }
            relation => proceed(self.constraints.require(relation, term, &mut self.terms), next),
        }
    }

    /// Lets arithmetic wait until its variables are bound. In a recursive rule it waits only for a
    /// goal of the same body, since it may be all that ends the recursion.
    fn wait(&mut self, literal: Literal, parent: NodeId, next: Next) -> Outcome {
        let posted = Posted::Waiting(Literal { span: self.place(literal.span, parent), ..literal });
        let is_recursive = self
            .proof
            .node(parent)
            .literal
            .predicate()
            .is_some_and(|it| self.rules.traits(it).is_recursive);
        if !posted.is_pending(&self.terms) || matches!(literal.call, Call::Infimum | Call::Supremum)
        {
            return Err(self.doubt(literal.span, parent, UNBOUND));
        } else if is_recursive {
            let later = self.postpone_once_more(literal, posted.term(&self.terms), parent, next);
            return later.ok_or_else(|| self.doubt(literal.span, parent, UNBOUND));
        }
        self.constraints.keep(posted, &mut self.terms);
        Ok(next)
    }

    /// Prolog has an error for a formula such as `1/0`. In s(CASP) its `is` is false.
    pub(super) fn warn_of_no_value(&mut self, literal: Literal, parent: NodeId) {
        if literal.call == Call::Is {
            self.warn(literal.span, parent, "a formula has no value, so its `is` is false");
        }
    }

    fn too_large(&self, parent: NodeId) -> Halt {
        Halt::Error(self.limit(
            self.proof.node(parent).literal.call,
            &format!("has a number of more than {MAX_BITS} bits"),
        ))
    }

    fn unknown(&self, function: (Name, usize), literal: Literal, parent: NodeId) -> Halt {
        Halt::Error(
            unknown_function(Severity::Error, function, self.place(literal.span, parent)).into(),
        )
    }

    fn faulty(&self, literal: Literal, parent: NodeId) -> Halt {
        match self.terms.sides(literal.term) {
            (Cell::Atom(name), Cell::Integer(arity)) => {
                self.unknown((name, arity as usize), literal, parent)
            }
            _ => Halt::Fail,
        }
    }

    /// Decides a comparison without its `not`, or returns `None` if it needs more values.
    pub(super) fn decide(
        &mut self,
        literal: Literal,
        parent: NodeId,
    ) -> Result<Option<bool>, Halt> {
        match self.terms.test(literal) {
            Ok(true) => Ok(Some(true)),
            Ok(false) => {
                // A value such as `date(2020,1,1)` may be data, or a formula with a misspelt function.
                let (left, right) = self.terms.sides(literal.term);
                let odd = [left, right].into_iter().find_map(|it| self.terms.unknown_function(it));
                if let Some((name, arity)) = odd.filter(|_| !matches!(literal.call, Call::Order(_)))
                {
                    let what = format!(
                        "`{name}/{arity}` is no arithmetic function, so a comparison with it is false"
                    );
                    self.warn(literal.span, parent, &what);
                }
                Ok(Some(false))
            }
            Err(Trouble::TooLarge) => Err(self.too_large(parent)),
            Err(_) => Ok(None),
        }
    }

    /// Evaluates `X is E`, `inf(E,X)` or `sup(E,X)`, and returns the equation of X with the value, or
    /// else why there is none.
    pub(super) fn equation(
        &mut self,
        literal: Literal,
        parent: NodeId,
    ) -> Result<Result<Literal, Trouble>, Halt> {
        let (first, second) = self.terms.sides(literal.term);
        let (target, formula, value) = match literal.call {
            Call::Is if !self.terms.is_ground(second) => return Ok(Err(Trouble::Unbound)),
            Call::Is => (first, second, self.terms.evaluate(second)),
            extreme => (second, first, self.extreme(first, extreme == Call::Supremum)),
        };
        match value {
            Ok(value) => Ok(Ok(Literal { negated: literal.negated, ..self.equal(target, value) })),
            Err(Trouble::TooLarge) => Err(self.too_large(parent)),
            Err(trouble) => match self.terms.unknown_function(formula) {
                Some(function) => Err(self.unknown(function, literal, parent)),
                None => Ok(Err(trouble)),
            },
        }
    }

    /// The supremum of a linear expression under the current constraints if `upper`, and otherwise
    /// its infimum.
    fn extreme(&mut self, expression: Cell, upper: bool) -> Result<Cell, Trouble> {
        const RESULT: u32 = u32::MAX;
        let mut sum = self.terms.sum(expression)?;
        let mut system = self.constraints.system(sum.terms.iter().map(|it| Var(it.0)), &self.terms);
        sum.add_scaled(&linear::Sum::variable(RESULT), &Rational::from(-1));
        system.push(linear::Constraint { sum, relation: linear::Relation::Equal });
        let (low, high) = linear::bounds(&system, RESULT);
        Ok(self.terms.solved(if upper { high } else { low }.ok_or(Trouble::Undefined)?.value))
    }

    /// The literals of a goal that was a variable or a nested formula.
    pub(super) fn goal(&mut self, literal: Literal, parent: NodeId) -> Result<Vec<Literal>, Halt> {
        let (term, mut literals) = (self.terms.resolve(literal.term), Vec::new());
        self.rules.read(term, literal, &self.terms, &mut literals);
        if matches!(literals[..], [only] if only.call == Call::Goal && only.term == term) {
            return Err(self.doubt(
                literal.span,
                parent,
                "a goal is a number or an unbound variable",
            ));
        }
        Ok(literals)
    }

    /// Proves `forall(X, G)` by denying `not G` for a universal X. The negated literal instead
    /// proves `not G` for some X.
    fn for_all(&mut self, literal: Literal, parent: NodeId, next: Next) -> Next {
        let (variables, goal) = self.terms.sides(literal.term);
        let mut renamed = FxHashMap::default();
        for var in self.terms.variables_in(variables) {
            renamed.insert(Cell::Var(var), self.terms.fresh(!literal.negated));
        }
        let term = self.terms.map(goal, &mut |_, leaf| renamed.get(&leaf).copied().unwrap_or(leaf));
        let failure = Literal { call: Call::Goal, term, negated: true, ..literal };
        self.then(
            if literal.negated { Task::Prove(failure) } else { Task::Deny([failure].into()) },
            parent,
            next,
        )
    }
}

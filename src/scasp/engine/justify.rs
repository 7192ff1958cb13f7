//! The tree that justifies an answer.
//!
//! Beside the literals of the model, it has *remarks*: the constraints and built-ins that the proof
//! rests on. Where one of those makes a rule fail, the facts that gave it its values come first.

use super::answer::Numbers;
use super::literal::{Call, Literal};
use super::machine::Search;
use super::proof::NodeId;
use super::terms::Cell;
use crate::base::source::Span;
use crate::base::term::Relation;
use crate::scasp::syntax::{Basis, Reason, Term};

impl Search<'_> {
    /// Adds a built-in literal to the justification, if it is written in the program.
    pub(super) fn remark(&mut self, literal: Literal, parent: NodeId) {
        let is_telling = match literal.call {
            Call::Unify => literal.negated,
            Call::Is | Call::Compare(_) | Call::Linear(_) | Call::Order(_) => true,
            other => matches!(other, Call::FindAll | Call::Infimum | Call::Supremum),
        };
        if !self.justify || !is_telling || literal.span == Span::NONE {
            return;
        }
        let premises =
            std::iter::successors(self.context.premise.take(), |&it| self.premises[it as usize].1);
        let lines: Vec<_> =
            [literal].into_iter().chain(premises.map(|it| self.premises[it as usize].0)).collect();
        for line in lines.into_iter().rev() {
            let id = self.proof.add(line, Basis::Derived, parent, 0);
            self.proof.node_mut(id).is_remark = true;
        }
    }

    /// Notes a true literal that has given values to the denial under way.
    pub(super) fn add_premise(&mut self, literal: Literal) {
        if self.justify && !literal.negated && literal.span != Span::NONE {
            self.premises.push((literal, self.context.premise.replace(self.premises.len() as u32)));
        }
    }

    pub(super) fn literal_tree(&self, literal: Literal, numbers: &mut Numbers) -> Term {
        let under = |name: &str, applies: bool, term| {
            if applies { Term::Compound(name.into(), vec![term]) } else { term }
        };
        let mut tree = self.terms.tree(literal.term, numbers);
        // The opposite of a comparison says more than `not`, but is right only for numbers.
        let has_values = || self.terms.difference(literal.term).is_ok();
        let opposite = match literal.call {
            _ if !literal.negated => Some(literal.call),
            Call::Unify => Some(Call::Unlisted),
            Call::Compare(relation) if has_values() => Some(Call::Compare(relation.negated())),
            Call::Linear(relation) if has_values() => Some(Call::Linear(relation.negated())),
            _ => None,
        };
        let name = operator(opposite.unwrap_or(literal.call));
        if let Term::Compound(own, _) = &mut tree
            && !name.is_empty()
        {
            *own = name.into();
        }
        let classical = literal
            .predicate()
            .is_some_and(|it| self.rules.definitions[it.index()].signature.negated);
        under("not", opposite.is_none(), under("-", classical, tree))
    }

    /// The proof tree, without the hidden literals and all that lies below them.
    pub(super) fn justification(&self, numbers: &mut Numbers) -> Vec<Reason> {
        // This is the depth of each node's children, or `None` if they are hidden.
        let (mut reasons, mut depths) = (Vec::new(), vec![Some(0)]);
        for node in &self.proof.nodes[1..] {
            let depth = depths[node.parent.0 as usize].filter(|_| !self.is_hidden(node.literal));
            // The barrier before a repair has no line of its own.
            let line = depth.filter(|_| node.literal.term != Cell::Any);
            depths.push(line.map(|it| it + 1).or(depth));
            reasons.extend(line.map(|depth| Reason {
                depth,
                literal: self.literal_tree(node.literal, numbers),
                basis: node.basis,
                is_remark: node.is_remark,
            }));
        }
        reasons
    }
}

/// The operator of a comparison or a disequality, and the empty text for any other call.
pub fn operator(call: Call) -> &'static str {
    use Relation::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
    let (relation, is_constraint) = match call {
        Call::Compare(relation) => (relation, false),
        Call::Linear(relation) => (relation, true),
        Call::Unlisted => return "\\=",
        _ => return "",
    };
    let spellings = match relation {
        Equal => ["=:=", "#="],
        NotEqual => ["=\\=", "#<>"],
        Less => ["<", "#<"],
        LessEqual => ["=<", "#=<"],
        Greater => [">", "#>"],
        GreaterEqual => [">=", "#>="],
    };
    spellings[usize::from(is_constraint)]
}

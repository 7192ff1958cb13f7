//! Claims that hold for all points of a region.
//!
//! A proof on copies stands for a proof at each point that it covers, so each of its claims about the
//! copies becomes a schema. A later literal may contradict a schema at some points. That is no reason
//! to fail, since those points may have another proof: the schema's denial is proved again for them.

use super::cover::{Generalisation, Region, is_constraint};
use super::literal::{Call, Literal};
use super::machine::Search;
use super::proof::{NodeId, Schema};
use super::task::{Context, Next, Task};
use super::terms::Cell;
use crate::base::source::Span;
use crate::scasp::syntax::Basis;

/// A repair may contradict a schema in turn. At most this many lie inside one another.
const MAX_REPAIRS: u8 = 2;

pub const UNEVEN: &str =
    "a denial holds only in a model that treats infinitely many values differently";

impl Search<'_> {
    /// The claims of the proof that has been made for the region.
    fn claims_of(&self, region: &Region) -> Vec<NodeId> {
        let is_claim = |&id: &NodeId| {
            let node = self.proof.node(id);
            let can_differ =
                node.literal.predicate().is_some_and(|it| !self.rules.traits(it).is_stratified);
            can_differ && node.is_open && node.basis == Basis::Derived && !node.is_retired
        };
        (region.start.proof.nodes..self.proof.nodes.len() as u32)
            .map(NodeId)
            .filter(is_claim)
            .collect()
    }

    /// The schemas of that proof, each with all its literals.
    fn schemas_of(&self, region: &Region) -> Vec<(u32, Vec<Literal>)> {
        let inner = (0..).zip(&self.proof.schemas).skip(region.start.proof.schemas as usize);
        let literals = |it: &Schema| [&[it.literal], &it.conditions[..], &it.denial[..]].concat();
        inner.filter(|it| !it.1.is_retired).map(|(id, it)| (id, literals(it))).collect()
    }

    /// Lets each variable that the proof has chosen for its claims be the same at all points. One in
    /// a linear constraint is left to vary, since it may have to be greater than each point, say.
    pub(super) fn fix_witnesses(&self, region: &Region, answer: &mut Generalisation) {
        let claims = self.claims_of(region).into_iter().map(|id| self.proof.node(id).literal);
        for literal in claims.chain(self.schemas_of(region).into_iter().flat_map(|it| it.1)) {
            for var in self.terms.variables_in(literal.term) {
                let is_chosen = answer.is_own(var)
                    && !answer.universals.contains_key(&var)
                    && !self.terms.variable(var).universal;
                if is_chosen && !self.constraints.is_numeric(var, &self.terms) {
                    answer.escaped.insert(var);
                }
            }
        }
    }

    /// Turns the proof's claims about its own variables into schemas, and puts before `next` the
    /// check that those agree with each other.
    pub(super) fn claim_everywhere(
        &mut self,
        region: &Region,
        answer: &mut Generalisation,
        parent: NodeId,
        next: Next,
    ) -> Next {
        let varies = |this: &Self, it: &Literal| {
            this.terms.any_variable(it.term, &mut |var| {
                answer.is_own(var) && !this.terms.variable(var).universal
            })
        };
        let mut general = Vec::new();
        for id in self.claims_of(region) {
            let literal = self.proof.node(id).literal;
            if varies(self, &literal) {
                self.proof.retire_node(id);
                general.push((id, literal, Vec::new()));
            }
        }
        for (id, literals) in self.schemas_of(region) {
            if literals.iter().any(|it| varies(self, it)) {
                self.proof.retire_schema(id);
                let Schema { literal, mut conditions, denial, node, .. } =
                    self.proof.schemas[id as usize].clone();
                conditions.extend(denial.iter().filter(|it| is_constraint(it)));
                general.push((node, literal, conditions));
            }
        }
        let first = self.proof.schemas.len();
        for (node, literal, own) in general {
            let mut generalise =
                |it: Literal| Literal { term: self.generalise(it.term, answer), ..it };
            let (literal, mut conditions) =
                (generalise(literal), Vec::from_iter(own.into_iter().map(generalise)));
            conditions.extend(answer.conditions.iter().map(|it| it.0));
            self.proof.claim_all(Schema {
                literal,
                conditions,
                denial: region.literals.clone(),
                node,
                is_retired: false,
            });
        }
        let new = self.proof.schemas[first..].to_vec();
        let pairs = new
            .iter()
            .filter(|it| it.literal.negated)
            .flat_map(|it| new.iter().map(move |other| (it, other)));
        pairs.fold(next, |next, (negative, positive)| {
            let is_opposed =
                positive.literal.call == negative.literal.call && !positive.literal.negated;
            if !is_opposed || !self.terms.may_unify(positive.literal.term, negative.literal.term) {
                return next;
            }
            let [mut clash, other] = [positive, negative].map(|it| {
                self.copy(
                    [&it.literal]
                        .into_iter()
                        .chain(&it.conditions)
                        .chain(it.denial.iter().filter(|it| is_constraint(it))),
                )
            });
            clash[0] = self.equal(clash[0].term, other[0].term);
            clash.extend(&other[1..]);
            self.deny_or_doubt(clash, negative.literal.span, parent, next)
        })
    }

    /// Denies equations and constraints, where to fail would not show that there is no answer.
    fn deny_or_doubt(
        &mut self,
        mut literals: Vec<Literal>,
        span: Span,
        parent: NodeId,
        next: Next,
    ) -> Next {
        literals.push(Literal { span, ..Literal::new(Call::Uneven, Cell::Integer(0)) });
        self.then(Task::Deny(literals.into()), parent, next)
    }

    /// If the node's literal may contradict some schemas, returns the goals that prove their denials
    /// again where it does, and then expand the literal.
    pub(super) fn repair(&mut self, node: NodeId, next: Next) -> Option<Next> {
        let literal = self.proof.node(node).literal;
        let schemas = self
            .proof
            .claims(literal.complement())
            .schemas
            .iter()
            .map(|&id| &self.proof.schemas[id as usize]);
        let opposed: Vec<_> = schemas
            .filter(|it| !it.is_retired && self.terms.may_unify(it.literal.term, literal.term))
            .cloned()
            .collect();
        opposed.first()?;
        let mut next = self.then(self.expansion(node), node, next);
        // What a repair proves is no support for the literal, so a negation stands between them.
        let barrier =
            self.proof.add(Literal::new(Call::True, Cell::Any).complement(), Basis::Check, node, 0);
        let is_last = self.context.repairs >= MAX_REPAIRS;
        self.context =
            Context { repairs: self.context.repairs + 1, repair: barrier, ..self.context };
        self.proof.entanglements += 1;
        for schema in opposed {
            self.blame.node(schema.node);
            let equation = self.equal(literal.term, schema.literal.term);
            let denial = schema.denial.iter().filter(|it| !is_last || is_constraint(it));
            let clash = self.copy([&equation].into_iter().chain(&schema.conditions).chain(denial));
            next = match is_last {
                true => self.deny_or_doubt(clash, literal.span, barrier, next),
                false => self.then(Task::Deny(clash.into()), barrier, next),
            };
        }
        Some(next)
    }
}

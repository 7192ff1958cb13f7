//! Finds loops in the dependencies of a program: which predicates are recursive or stratified, and
//! which rules lie on a loop with an odd number of negations.

use super::literal::{Call, Literal, Predicate, Predicates};
use super::rules::{Definition, Traits};
use super::terms::Terms;
use crate::base::graph::Graph;

/// A literal is matched with the head of each rule of its predicate only if there are at most this
/// many rules. Otherwise it is taken to call them all, which keeps the graph linear in size.
const MAX_MATCHED_RULES: usize = 64;

/// An edge holds the caller, the callee, and whether the call passes through negation.
type Edge = (u32, u32, bool);

/// Returns the literals of a body with those inside its nested goals, from left to right. A literal
/// is negated if an odd number of `not`s covers it. Its flag says whether a `findall` does.
pub fn leaves(body: &[Literal], terms: &Terms, predicates: &Predicates) -> Vec<(Literal, bool)> {
    let (mut found, mut inner) = (Vec::new(), Vec::new());
    let mut pending: Vec<_> = body.iter().rev().map(|&it| (it, false)).collect();
    while let Some((literal, is_collected)) = pending.pop() {
        let goals = match literal.call {
            Call::Goal if terms.parts(literal.term).is_some() => {
                std::slice::from_ref(&literal.term)
            }
            Call::Or => terms.arguments(literal.term),
            Call::FindAll | Call::ForAll => &terms.arguments(literal.term)[1..2],
            _ => {
                found.push((literal, is_collected));
                continue;
            }
        };
        goals
            .iter()
            .for_each(|&goal| Literal::read(goal, literal.span, terms, predicates, &mut inner));
        let is_collected = is_collected || literal.call == Call::FindAll;
        let signed = |it: Literal| Literal { negated: it.negated != literal.negated, ..it };
        pending.extend(inner.drain(..).rev().map(|it| (signed(it), is_collected)));
    }
    found
}

/// Sets the traits that follow from the loops among predicates. Returns whether a rule calls a variable.
pub fn classify(definitions: &mut [Definition], terms: &Terms, predicates: &Predicates) -> bool {
    let mut has_unknown_goals = false;
    let mut edges: Vec<(Edge, bool)> = Vec::new();
    for (caller, definition) in (0..).zip(&*definitions) {
        for (literal, is_collected) in
            definition.rules.iter().flat_map(|it| leaves(&it.body, terms, predicates))
        {
            match literal.call {
                Call::User(callee) => {
                    edges.push(((caller, callee.0, literal.negated), is_collected))
                }
                // A goal that is only known at run time might be the negation of its caller.
                Call::Goal => {
                    has_unknown_goals = true;
                    edges.push(((caller, caller, true), false));
                }
                _ => {}
            }
        }
    }
    let count = definitions.len();
    let component =
        Graph::new(count, edges.iter().map(|&((from, to, _), _)| (from, to))).components();
    let positive = edges.iter().filter(|it| !it.0.2).map(|&((from, to, _), _)| (from, to));
    let (groups, mut is_cycle) =
        (Graph::new(count, positive.clone()).components(), vec![false; count]);
    positive.for_each(|(from, to)| {
        is_cycle[groups[from as usize] as usize] |= groups[from as usize] == groups[to as usize]
    });
    // Callees have the lower numbers, so each component is settled before its callers read it.
    edges.sort_unstable_by_key(|&((caller, ..), _)| component[caller as usize]);
    let mut traits =
        vec![Traits { is_bounded: true, is_stratified: true, ..Traits::default() }; count];
    for ((caller, callee, negated), is_collected) in edges {
        let [from, to] = [caller, callee].map(|node| component[node as usize] as usize);
        let (below, own) = (traits[to], &mut traits[from]);
        own.is_recursive |= from == to;
        own.collects_itself |= from == to && is_collected;
        own.is_bounded &= from != to && below.is_bounded;
        own.is_stratified &= if from == to { !negated } else { below.is_stratified };
    }
    for ((definition, home), group) in definitions.iter_mut().zip(component).zip(groups) {
        let Traits { is_once, is_library, .. } = definition.traits;
        definition.traits = Traits {
            is_once,
            is_library,
            supports_itself: is_cycle[group as usize],
            ..traits[home as usize]
        };
    }
    has_unknown_goals
}

/// Returns the rules on cycles with an odd number of negations, each as its predicate and its
/// position there. A rule leads to the rules whose heads match a literal of its body.
pub fn on_odd_loops(
    definitions: &[Definition],
    terms: &Terms,
    predicates: &Predicates,
) -> Vec<(Predicate, usize)> {
    // The first nodes are the predicates. Each leads to all its rules, and so stands for them.
    let (mut count, mut edges) = (definitions.len() as u32, Vec::new());
    let mut nodes = vec![Vec::new(); definitions.len()];
    for (index, definition) in
        definitions.iter().enumerate().filter(|(_, it)| !it.traits.is_stratified)
    {
        for (position, rule) in
            definition.rules.iter().enumerate().filter(|(_, rule)| !rule.body.is_empty())
        {
            edges.push((index as u32, count, false));
            nodes[index].push((count, position, rule));
            count += 1;
        }
    }
    for &(node, _, rule) in nodes.iter().flatten() {
        for (literal, _) in leaves(&rule.body, terms, predicates) {
            let Literal { call: Call::User(callee), term: atom, negated, .. } = literal else {
                continue;
            };
            match &nodes[callee.index()] {
                many if many.len() > MAX_MATCHED_RULES => edges.push((node, callee.0, negated)),
                few => {
                    let matching = few.iter().filter(|it| terms.may_unify(it.2.head, atom));
                    edges.extend(matching.map(|it| (node, it.0, negated)));
                }
            }
        }
    }
    let is_odd = on_odd_cycles(count as usize, &edges);
    let rules = nodes
        .iter()
        .zip(0..)
        .flat_map(|(nodes, index)| nodes.iter().map(move |it| (it.0, Predicate(index), it.1)));
    rules.filter(|it| is_odd[it.0 as usize]).map(|it| (it.1, it.2)).collect()
}

/// Says for each node whether a path leads back to it through an odd number of negations.
///
/// Each node gets two copies, one for each parity, and a negated edge leads to the other parity.
/// Such a path exists exactly if the node's two copies are strongly connected.
fn on_odd_cycles(nodes: usize, edges: &[Edge]) -> Vec<bool> {
    let doubled = edges.iter().flat_map(|&(from, to, negated)| {
        [0, 1].map(|parity| (2 * from + parity, 2 * to + (parity ^ u32::from(negated))))
    });
    let component = Graph::new(2 * nodes, doubled).components();
    component.chunks(2).map(|copies| copies[0] == copies[1]).collect()
}

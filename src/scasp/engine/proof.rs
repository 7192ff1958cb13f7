//! The tree of the derivation so far. It tells which literals are ancestors of the current goal,
//! which are proved, and which are claimed, and can undo all of that on backtracking.

use super::literal::{Call, Literal};
use super::task::Denial;
use super::terms::{Cell, mix};
use crate::base::source::Span;
use crate::scasp::syntax::Basis;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

#[derive(Clone, Copy)]
pub struct Node {
    pub literal: Literal,
    pub basis: Basis,
    pub parent: NodeId,
    pub depth: u32,
    /// The number of negative literals on the path from the root to this node, itself included.
    pub negations: u32,
    /// The hash of the literal's sign and term at the time of its call, with all variables alike.
    pub hash: u64,
    /// The next ancestor with the same hash.
    pub shadowed: Option<NodeId>,
    /// The last entry of `Proof::reuses` in which a literal rests on this one.
    last_use: Option<u32>,
    /// What the claim has added to `Proof::signature`.
    part: u64,
    /// The number of variables that existed at the call.
    pub variables: u32,
    /// Whether the literal had variables at its call.
    pub is_open: bool,
    /// Whether those were distinct and free of constraints.
    pub is_general: bool,
    /// Whether a schema has taken the place of this claim.
    pub is_retired: bool,
    /// Whether the node is only for the justification.
    pub is_remark: bool,
    /// Whether any derivation of the literal has succeeded. Backtracking does not undo this.
    pub has_answered: bool,
    /// The place of a repeat of the literal that was given up before that.
    pub cut: Option<Span>,
}

impl Node {
    fn new(literal: Literal, basis: Basis, parent: NodeId, hash: u64) -> Self {
        let (depth, negations, shadowed, last_use, part, variables, cut) = Default::default();
        let [is_open, is_general, is_retired, is_remark, has_answered] = [false; 5];
        Self {
            literal,
            basis,
            parent,
            depth,
            negations,
            hash,
            shadowed,
            last_use,
            part,
            variables,
            is_open,
            is_general,
            is_retired,
            is_remark,
            has_answered,
            cut,
        }
    }
}

/// A literal that holds for all those values of its universal variables that satisfy `conditions`.
#[derive(Clone)]
pub struct Schema {
    pub literal: Literal,
    pub conditions: Vec<Literal>,
    /// The denial whose proof relies on the literal, over the same variables.
    pub denial: Denial,
    /// The node of the claim that was generalised.
    pub node: NodeId,
    /// Whether a wider schema has taken the place of this one.
    pub is_retired: bool,
}

/// The literals of one predicate and one sign that the derivation relies on, and that no later
/// literal may contradict. Only predicates on which stable models can differ have claims.
#[derive(Default)]
pub struct Claims {
    pub ground: Vec<NodeId>,
    pub open: Vec<NodeId>,
    /// These are positions in `Proof::schemas`.
    pub schemas: Vec<u32>,
}

/// An entry of the trail, with what is needed to undo it.
enum Change {
    Ancestor(u64, Option<NodeId>),
    Proved(u64),
    Claim(usize, fn(&mut Claims)),
    RetiredNode(NodeId),
    Promise(u64),
    RetiredSchema(u32),
}

#[derive(Clone, Copy)]
pub struct Mark {
    pub nodes: u32,
    pub schemas: u32,
    changes: u32,
    reuses: u32,
    commitments: u64,
    entanglements: u64,
    signature: u64,
}

pub struct Proof {
    pub nodes: Vec<Node>,
    pub schemas: Vec<Schema>,
    ancestors: FxHashMap<u64, NodeId>,
    /// The ground literals that have been proved, by their hashes.
    proved: FxHashMap<u64, NodeId>,
    claims: Vec<Claims>,
    /// Pairs of a positive literal and another that it rests on, besides its children. Recording
    /// starts with the first literal that rests on an ancestor, since until then no cycle can
    /// close. Each entry also has the position of the one before it with the same second literal.
    reuses: Vec<(NodeId, NodeId, Option<u32>)>,
    /// The number of claims and reuses so far. Each restricts later goals in a way that another
    /// derivation might avoid.
    pub commitments: u64,
    /// How often a claim has constrained the variables of another. A goal in which that happens does
    /// bind something.
    pub entanglements: u64,
    /// A sum of hashes, which is the same for the same set of ground claims. Any other claim adds a
    /// number that never comes again.
    pub signature: u64,
    unique: u64,
    /// The hashes of the denials over regions that this derivation has proved or will prove.
    promises: FxHashSet<u64>,
    changes: Vec<Change>,
}

fn slot(literal: Literal) -> usize {
    let Call::User(predicate) = literal.call else { return 0 };
    2 * predicate.index() + usize::from(literal.negated)
}

impl Proof {
    pub const ROOT: NodeId = NodeId(0);

    pub fn new(predicates: usize) -> Self {
        let literal = Literal::new(Call::True, Cell::Any);
        let root = Node::new(literal, Basis::Check, Self::ROOT, 0);
        let (schemas, ancestors, proved, reuses, changes, promises) = Default::default();
        let claims = (0..2 * predicates + 2).map(|_| Claims::default()).collect();
        Self {
            nodes: vec![root],
            schemas,
            ancestors,
            proved,
            claims,
            reuses,
            commitments: 0,
            entanglements: 0,
            signature: 0,
            unique: 0,
            promises,
            changes,
        }
    }

    pub fn mark(&self) -> Mark {
        let [nodes, changes, reuses] =
            [self.nodes.len(), self.changes.len(), self.reuses.len()].map(|count| count as u32);
        Mark {
            nodes,
            schemas: self.schemas.len() as u32,
            changes,
            reuses,
            commitments: self.commitments,
            entanglements: self.entanglements,
            signature: self.signature,
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        for change in self.changes.drain(mark.changes as usize..).rev() {
            match change {
                Change::Ancestor(hash, Some(old)) => _ = self.ancestors.insert(hash, old),
                Change::Ancestor(hash, None) => _ = self.ancestors.remove(&hash),
                Change::Proved(hash) => _ = self.proved.remove(&hash),
                Change::Claim(slot, withdraw) => withdraw(&mut self.claims[slot]),
                Change::Promise(hash) => _ = self.promises.remove(&hash),
                Change::RetiredNode(id) => self.nodes[id.0 as usize].is_retired = false,
                Change::RetiredSchema(id) => self.schemas[id as usize].is_retired = false,
            }
        }
        for (_, used, before) in self.reuses.drain(mark.reuses as usize..).rev() {
            self.nodes[used.0 as usize].last_use = before;
        }
        self.nodes.truncate(mark.nodes as usize);
        self.schemas.truncate(mark.schemas as usize);

        (self.commitments, self.entanglements, self.signature) =
            (mark.commitments, mark.entanglements, mark.signature);
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    pub fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }

    pub fn add(&mut self, literal: Literal, basis: Basis, parent: NodeId, hash: u64) -> NodeId {
        let (depth, negations) =
            (self.node(parent).depth + 1, self.node(parent).negations + u32::from(literal.negated));
        self.nodes.push(Node { depth, negations, ..Node::new(literal, basis, parent, hash) });
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// The ancestors with this hash, the nearest first.
    pub fn ancestors(&self, hash: u64) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.ancestors.get(&hash).copied(), |&id| self.node(id).shadowed)
    }

    pub fn proved(&self, hash: u64) -> Option<NodeId> {
        self.proved.get(&hash).copied()
    }

    /// Makes the node an ancestor of the goals that follow.
    pub fn enter(&mut self, id: NodeId) {
        let node = &mut self.nodes[id.0 as usize];
        node.shadowed = self.ancestors.insert(node.hash, id);
        self.changes.push(Change::Ancestor(node.hash, node.shadowed));
    }

    /// Ends the node's time as an ancestor. If its literal is ground by now, `ground` is its hash,
    /// and it is recorded as proved.
    pub fn leave(&mut self, id: NodeId, ground: Option<u64>) {
        let Node { hash, shadowed, .. } = *self.node(id);
        match shadowed {
            Some(outer) => self.ancestors.insert(hash, outer),
            None => self.ancestors.remove(&hash),
        };
        self.changes.push(Change::Ancestor(hash, Some(id)));
        if let Some(hash) = ground.filter(|hash| !self.proved.contains_key(hash)) {
            self.proved.insert(hash, id);
            self.changes.push(Change::Proved(hash));
        }
    }

    pub fn claims(&self, literal: Literal) -> &Claims {
        &self.claims[slot(literal)]
    }

    pub fn claim(&mut self, id: NodeId, is_ground: bool) {
        let slot = slot(self.node(id).literal);
        let claims = &mut self.claims[slot];
        if is_ground { &mut claims.ground } else { &mut claims.open }.push(id);
        self.changes.push(Change::Claim(
            slot,
            if is_ground { |it| _ = it.ground.pop() } else { |it| _ = it.open.pop() },
        ));
        self.commitments += 1;
        self.unique += 1;
        let part = if is_ground { self.node(id).hash } else { mix((self.unique, 0)) };
        (self.node_mut(id).part, self.signature) = (part, self.signature.wrapping_add(part));
    }

    /// Records that a claim with variables has become the ground literal with this hash.
    pub fn settle_claim(&mut self, id: NodeId, hash: u64) {
        self.signature = self.signature.wrapping_sub(self.node(id).part).wrapping_add(hash);
    }

    /// Returns false if the denial with this hash has been promised already.
    pub fn promise(&mut self, hash: u64) -> bool {
        let is_new = self.promises.insert(hash);
        self.changes.extend(is_new.then_some(Change::Promise(hash)));
        is_new
    }

    pub fn claim_all(&mut self, schema: Schema) {
        let slot = slot(schema.literal);
        self.claims[slot].schemas.push(self.schemas.len() as u32);
        self.schemas.push(schema);
        self.changes.push(Change::Claim(slot, |it| _ = it.schemas.pop()));
    }

    pub fn retire_node(&mut self, id: NodeId) {
        self.node_mut(id).is_retired = true;
        self.changes.push(Change::RetiredNode(id));
    }

    pub fn retire_schema(&mut self, id: u32) {
        self.schemas[id as usize].is_retired = true;
        self.changes.push(Change::RetiredSchema(id));
    }

    fn is_positive(&self, id: NodeId) -> bool {
        matches!(self.node(id).literal, Literal { call: Call::User(_), negated: false, .. })
    }

    /// Records that `parent` rests on the positive literal `target`. Returns false if `target`
    /// already rests on `parent` through positive literals alone, since that loop would be
    /// unfounded.
    pub fn rest_on(&mut self, parent: NodeId, target: NodeId, is_ancestor: bool) -> bool {
        if !self.is_positive(parent) || self.reuses.is_empty() && !is_ancestor {
            return true;
        } else if is_ancestor && self.node(parent).negations == self.node(target).negations {
            return false;
        }
        let (mut pending, mut seen) = (vec![parent], FxHashSet::default());
        while let Some(id) = pending.pop() {
            if id == target {
                return false;
            } else if self.is_positive(id) && seen.insert(id) {
                let uses =
                    std::iter::successors(self.node(id).last_use, |&it| self.reuses[it as usize].2);
                pending.extend(
                    uses.map(|it| self.reuses[it as usize].0).chain([self.node(id).parent]),
                );
            }
        }
        let before = self.nodes[target.0 as usize].last_use.replace(self.reuses.len() as u32);
        self.reuses.push((parent, target, before));
        self.commitments += 1;
        true
    }
}

//! Ground rules over numbered atoms: what the grounder hands to the solver.
//!
//! A program grows module by module. All rules for an atom lie in one module, and an atom that
//! its module neither derives nor declares external is false for good. Later modules may use any
//! earlier atom in a body, and may give rules to an external, which then stops being one. No
//! positive loop spans two modules.

/// Atoms are numbered densely from 0, across all modules of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(pub u32);

impl Atom {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// `a`, `not a` or `not not a`. The last holds when `a` does, but does not depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

impl Literal {
    const NOT: u32 = 1;
    const NOT_NOT: u32 = 2;

    pub fn positive(atom: Atom) -> Self {
        Self(atom.0 << 2)
    }

    pub fn negative(atom: Atom) -> Self {
        Self(atom.0 << 2 | Self::NOT)
    }

    pub fn doubly_negative(atom: Atom) -> Self {
        Self(atom.0 << 2 | Self::NOT_NOT)
    }

    pub fn atom(self) -> Atom {
        Atom(self.0 >> 2)
    }

    pub fn with_atom(self, atom: Atom) -> Self {
        Self(atom.0 << 2 | self.0 & 3)
    }

    /// Whether it is a bare atom, the only kind that can lie on a loop.
    pub fn is_positive(self) -> bool {
        self.0 & 3 == 0
    }

    /// Whether it holds when its atom is false.
    pub fn is_negative(self) -> bool {
        self.0 & 3 == Self::NOT
    }

    /// The literal under one more `not`.
    pub fn negated(self) -> Self {
        if self.is_negative() {
            Self::doubly_negative(self.atom())
        } else {
            Self::negative(self.atom())
        }
    }
}

/// What takes the place of an atom in a copy of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stand {
    True,
    False,
    Atom(Atom),
}

impl Stand {
    pub fn atom(self) -> Option<Atom> {
        if let Self::Atom(atom) = self { Some(atom) } else { None }
    }

    pub fn holds(self, model: impl FnOnce(Literal) -> bool) -> bool {
        self.atom().map_or(self == Self::True, |atom| model(Literal::positive(atom)))
    }
}

/// Weights are positive in rule bodies, and of either sign in costs. Each is a 32-bit integer or
/// a sum of such, so no total overflows.
pub type Weight = i64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head<'a> {
    /// Empty in a constraint, and one atom in a normal rule.
    Disjunction(&'a [Atom]),
    Choice(&'a [Atom]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body<'a> {
    Conjunction(&'a [Literal]),
    /// Holds if the weights of the true literals add up to `bound` or more.
    AtLeast {
        bound: Weight,
        literals: &'a [Literal],
        weights: &'a [Weight],
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule<'a> {
    pub head: Head<'a>,
    pub body: Body<'a>,
}

/// The value that an external atom has in each search until it is set again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum External {
    False,
    True,
    Free,
    /// False for good.
    Released,
}

/// A stable model in which `literal` holds pays `weight` at `priority`. The costs of all modules
/// add up, and a higher priority counts first. A weight of 0 only makes its priority known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    pub literal: Literal,
    pub weight: Weight,
    pub priority: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Level,
    Sign,
    Factor,
    Init,
    /// `Level`, and a positive `Sign`.
    True,
    /// `Level`, and a negative `Sign`.
    False,
}

/// Advice on when and how to decide `atom`, in force while `condition` holds. Of those in force
/// for an atom and a modifier, the one of highest priority counts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heuristic {
    pub atom: Atom,
    pub modifier: Modifier,
    pub bias: i32,
    pub priority: u32,
    pub condition: Vec<Literal>,
}

/// The edges whose conditions hold must form no cycle. Nodes are numbered densely from 0, across
/// all modules of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub condition: Vec<Literal>,
}

/// Where a rule's parts end in the module's arrays; they start where the last rule's end.
#[derive(Clone, Copy, Debug, Default)]
struct Ends {
    heads: u32,
    literals: u32,
    weights: u32,
    choice: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Module {
    /// How many atoms the program has with this module.
    pub atom_count: u32,
    pub externals: Vec<(Atom, External)>,
    pub costs: Vec<Cost>,
    /// The atoms that `#project` names; `None` if this module has no such directive.
    pub projection: Option<Vec<Atom>>,
    pub heuristics: Vec<Heuristic>,
    pub edges: Vec<Edge>,
    rules: Vec<Ends>,
    heads: Vec<Atom>,
    literals: Vec<Literal>,
    /// For each weight body its bound, then its weights.
    weights: Vec<Weight>,
}

impl Module {
    pub fn add(&mut self, head: Head<'_>, body: Body<'_>) {
        let (Head::Disjunction(atoms) | Head::Choice(atoms)) = head;
        self.heads.extend_from_slice(atoms);
        match body {
            Body::Conjunction(literals) => self.literals.extend_from_slice(literals),
            Body::AtLeast { bound, literals, weights } => {
                self.literals.extend_from_slice(literals);
                self.weights.push(bound);
                self.weights.extend_from_slice(weights);
            }
        }
        self.rules.push(Ends {
            heads: self.heads.len() as u32,
            literals: self.literals.len() as u32,
            weights: self.weights.len() as u32,
            choice: matches!(head, Head::Choice(_)),
        });
    }

    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    pub fn rule(&self, index: usize) -> Rule<'_> {
        let from = index.checked_sub(1).map_or_else(Ends::default, |last| self.rules[last]);
        let to = self.rules[index];
        let atoms = &self.heads[from.heads as usize..to.heads as usize];
        let literals = &self.literals[from.literals as usize..to.literals as usize];
        Rule {
            head: if to.choice { Head::Choice(atoms) } else { Head::Disjunction(atoms) },
            body: match self.weights[from.weights as usize..to.weights as usize].split_first() {
                None => Body::Conjunction(literals),
                Some((&bound, weights)) => Body::AtLeast { bound, literals, weights },
            },
        }
    }

    pub fn rules(&self) -> impl Iterator<Item = Rule<'_>> {
        (0..self.rules.len()).map(|index| self.rule(index))
    }
}

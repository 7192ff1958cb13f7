//! Multi-valued propositional formulas, and their stable models by the definition: I is stable if
//! it is the only interpretation that satisfies the reduct, in which every maximal subformula
//! that I does not satisfy is replaced by false.

#[derive(Clone, Debug)]
pub enum Ground {
    /// The constant with this number has the value with this number.
    Atom(usize, usize),
    And(Vec<Ground>),
    Or(Vec<Ground>),
    Implies(Box<Ground>, Box<Ground>),
    AtLeast(i32, Vec<Ground>),
}

impl Ground {
    pub const TRUE: Self = Self::And(Vec::new());
    pub const FALSE: Self = Self::Or(Vec::new());

    pub fn truth(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn implies(self, consequent: Self) -> Self {
        Self::Implies(Box::new(self), Box::new(consequent))
    }

    pub fn not(self) -> Self {
        self.implies(Self::FALSE)
    }

    pub fn not_not(self) -> Self {
        self.not().not()
    }

    pub fn choice(self) -> Self {
        Self::Or(vec![self.clone(), self.not()])
    }

    pub fn holds(&self, values: &[usize]) -> bool {
        match self {
            Self::Atom(constant, value) => values[*constant] == *value,
            Self::And(parts) => parts.iter().all(|part| part.holds(values)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(values)),
            Self::Implies(f, g) => !f.holds(values) || g.holds(values),
            Self::AtLeast(count, parts) => {
                parts.iter().filter(|part| part.holds(values)).count() as i32 >= *count
            }
        }
    }

    fn reduct(&self, values: &[usize]) -> Self {
        let each = |parts: &[Self]| parts.iter().map(|part| part.reduct(values)).collect();
        match self {
            _ if !self.holds(values) => Self::FALSE,
            Self::Atom(..) => self.clone(),
            Self::And(parts) => Self::And(each(parts)),
            Self::Or(parts) => Self::Or(each(parts)),
            Self::Implies(f, g) => f.reduct(values).implies(g.reduct(values)),
            Self::AtLeast(count, parts) => Self::AtLeast(*count, each(parts)),
        }
    }
}

/// Every list that has a number below each of `sizes`.
pub fn interpretations(sizes: &[usize]) -> Vec<Vec<usize>> {
    sizes.iter().fold(vec![Vec::new()], |shorter, &size| {
        let extend = |list: &Vec<usize>, value| [&list[..], &[value]].concat();
        shorter.iter().flat_map(|list| (0..size).map(move |value| extend(list, value))).collect()
    })
}

/// `all` lists every interpretation.
pub fn is_stable(theory: &Ground, candidate: &[usize], all: &[Vec<usize>]) -> bool {
    theory.holds(candidate) && {
        let reduct = theory.reduct(candidate);
        all.iter().all(|other| other == candidate || !reduct.holds(other))
    }
}

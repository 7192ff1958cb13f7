//! A switch for every technique. No setting changes the set of models.

#[derive(Clone, Debug)]
pub struct Options {
    /// Give equal rule bodies one variable.
    pub share_bodies: bool,
    /// Remove from a module what follows by unit propagation, before it is loaded.
    pub fix_values: bool,
    /// Give equivalent literals of a module one variable.
    pub merge_equivalents: bool,
    /// Propagate at-most-one constraints without the counters of a weight constraint.
    pub at_most_one: bool,
    /// Drop implied literals from learned clauses.
    pub minimize: bool,
    /// Decide on the variables of recent conflicts first.
    pub activity: bool,
    /// Before any conflict, decide on the variables that imply most.
    pub rank_variables: bool,
    /// Give a decided variable the value that it last had.
    pub save_phases: bool,
    /// The fewest conflicts between two restarts; `None` never restarts.
    pub restart_interval: Option<u64>,
    /// Keep the decisions that a restart would repeat.
    pub reuse_trail: bool,
    /// The conflicts before learned clauses are first thinned out; `None` keeps them all.
    pub reduce_interval: Option<u64>,
    /// Remove clauses and literals that top-level values have settled.
    pub simplify: bool,
    /// Follow the program's `#heuristic` directives.
    pub domain_heuristic: bool,
    /// The propagations in the first turn of each method, when two optimise in turns.
    pub first_turn: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            share_bodies: true,
            fix_values: true,
            merge_equivalents: true,
            at_most_one: true,
            minimize: true,
            activity: true,
            rank_variables: true,
            save_phases: true,
            restart_interval: Some(50),
            reuse_trail: true,
            reduce_interval: Some(600),
            simplify: true,
            domain_heuristic: true,
            first_turn: 100_000,
        }
    }
}

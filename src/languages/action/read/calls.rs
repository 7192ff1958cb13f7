//! Finds the calls of Lua functions that a `where` clause writes without `@`.

use crate::base::term::Name;
use crate::languages::action::declare::arithmetic;
use crate::languages::action::report::Checked;
use crate::languages::action::syntax::{Description, Expr, ExprKind};
use rustc_hash::FxHashSet;

/// Notes the functions of the scripts, and marks their uses in `where` clauses as calls. A declared
/// name comes first.
pub fn mark(description: &mut Description) {
    description.functions.extend(description.scripts.iter().flat_map(|it| functions(&it.code)));
    let callable = callable(description);
    mark_calls(description, &callable);
}

/// Marks the calls in statements that come after the `loaded` description.
pub fn mark_with(later: &mut Description, loaded: &Description) {
    mark_calls(later, &callable(loaded));
}

fn callable(description: &Description) -> FxHashSet<Name> {
    if description.functions.is_empty() {
        return FxHashSet::default();
    }
    &description.functions - &description.declared_names()
}

fn mark_calls(description: &mut Description, callable: &FxHashSet<Name>) {
    if callable.is_empty() {
        return;
    }
    let (mut clauses, mut laws) = (Vec::new(), Vec::from_iter(&mut description.laws));
    for query in &mut description.queries {
        clauses.extend(query.items.iter_mut().map(|item| &mut item.r#where));
        laws.extend(&mut query.laws);
    }
    clauses.extend(laws.into_iter().map(|law| &mut law.clauses.r#where));
    for clause in clauses.into_iter().flatten() {
        // The new tree is as high as the old one, so it cannot pass the limit on nesting.
        if let Ok(marked) = with_calls(clause, callable) {
            *clause = marked;
        }
    }
}

fn with_calls(expr: &Expr, callable: &FxHashSet<Name>) -> Checked<Expr> {
    let mut marked = expr.map(&mut |child| with_calls(child, callable))?;
    if let (ExprKind::Apply(name, _, arguments), None) = (&mut marked.kind, arithmetic(expr))
        && callable.contains(name)
    {
        marked.kind = ExprKind::Call(*name, std::mem::take(arguments));
    }
    Ok(marked)
}

/// The names f of `function f(` and `f = function(`. No script has run yet, so the text decides.
fn functions(code: &str) -> impl Iterator<Item = Name> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    code.match_indices("function").filter_map(move |(at, keyword)| {
        let (before, after) = (code[..at].trim_end(), code[at + keyword.len()..].trim_start());
        let named = after.split(|c| !is_word(c)).next().filter(|name| !name.is_empty());
        let assigned = || before.strip_suffix('=')?.trim_end().rsplit(|c| !is_word(c)).next();
        named.or_else(assigned).filter(|_| !before.ends_with("local")).map(Name::new)
    })
}

//! Finding the names that nothing declares, and what their author meant.

use super::{Scope, Symbol, arithmetic};
use crate::action::report::{REPORTED, Report};
use crate::action::syntax::{Expr, ExprKind};
use crate::formula::{ConstantId, SortId};
use crate::source::{Diagnostic, Failure, Span, nearest};
use crate::term::Name;

impl Scope<'_> {
    pub fn is_symbol(&self, symbol: Symbol) -> bool {
        self.constant_id(symbol).is_some() || self.sorts.object_span(symbol).is_some()
    }

    /// Reports each undeclared name at its first use, and tells whether all names are sound.
    pub fn check_names(&self, expr: &Expr, report: &mut Report) -> bool {
        self.check_within(expr, None, report)
    }

    /// `expected` is the sort that the expression should belong to, if its place tells.
    fn check_within(&self, expr: &Expr, expected: Option<SortId>, report: &mut Report) -> bool {
        let mut sound = true;
        if let ExprKind::Apply(name, span, arguments) = &expr.kind {
            let symbol = (*name, arguments.len());
            if self.faulty.contains(name) {
                return false;
            } else if self.variable_name(expr).is_some() {
                return true;
            }
            let built_in = match name.as_str() {
                "maxstep" => arguments.is_empty(),
                "maxAdditive" | "maxAFValue" => self.description.max_additive.is_some(),
                _ => arithmetic(expr).is_some(),
            };
            if !built_in && !self.is_symbol(symbol) {
                sound = false;
                if !self.description.incomplete {
                    report.add_once(self.explain(symbol, *span, expected));
                }
            }
        }
        for (index, child) in expr.children().into_iter().enumerate() {
            sound &= self.check_within(child, self.expected_sort(expr, index), report);
        }
        sound
    }

    pub fn constant_of(&self, expr: &Expr) -> Option<ConstantId> {
        expr.application().and_then(|(name, arguments)| self.constant_id((name, arguments.len())))
    }

    fn expected_sort(&self, parent: &Expr, index: usize) -> Option<SortId> {
        match &parent.kind {
            ExprKind::Binary(crate::action::syntax::Binary::Compare(_), left, right) => self
                .constant_of(if index == 0 { right } else { left })
                .map(|id| self.constant(id).domain),
            _ => self.constant_of(parent).map(|id| self.constant(id).parameters[index]),
        }
    }

    pub fn undeclared(&self, name: Name, arity: usize, span: Span) -> Failure {
        if self.description.incomplete || self.faulty.contains(&name) {
            REPORTED
        } else {
            self.explain((name, arity), span, None).into()
        }
    }

    fn symbols(&self) -> impl Iterator<Item = Symbol> {
        let variables = self.variables.keys().map(|&name| (name, 0));
        self.constant_ids.keys().copied().chain(self.sorts.objects()).chain(variables)
    }

    fn explain(&self, (name, arity): Symbol, span: Span, expected: Option<SortId>) -> Diagnostic {
        let arguments =
            |count: usize| format!("{count} argument{}", if count == 1 { "" } else { "s" });
        if let Some(declared) =
            self.symbols().filter(|symbol| symbol.0 == name).map(|symbol| symbol.1).min()
        {
            let message = format!("undeclared identifier `{name}` with {}", arguments(arity));
            let help = format!("`{name}` is declared with {}", arguments(declared));
            let place = self
                .constant_id((name, declared))
                .map(|id| self.constant(id).span)
                .or(self.sorts.object_span((name, declared)));
            let error = Diagnostic::error(span, message).with_help(help);
            return place
                .into_iter()
                .fold(error, |error, place| error.with_related(place, "it is declared here"));
        }
        Diagnostic::error(span, format!("undeclared identifier `{name}`"))
            .with_help(self.advice((name, arity), expected))
    }

    fn advice(&self, (name, arity): Symbol, expected: Option<SortId>) -> String {
        if name.as_str() == "maxAdditive"
            || self.description.macros.contains_key(&name) && arity == 0
        {
            return self.sorts.missing_number(name);
        } else if self.description.macros.contains_key(&name) {
            return format!(
                "no definition of the macro `{name}` before this place fits these arguments"
            );
        } else if arity == 0 && self.sorts.find(name).is_some() {
            return format!(
                "`{name}` is a sort; use a variable of it, declared as in `:- variables X :: {name}.`"
            );
        }
        let sort = expected.map_or("sort", |sort| self.sorts[sort].name.as_str());
        let sort = sort.strip_suffix('*').unwrap_or(sort);
        let declare = match arity {
            0 if name.as_str().starts_with(char::is_uppercase) => {
                format!("declare it, as in `:- variables {name} :: {sort}.`")
            }
            0 if expected.is_some() => format!("declare it, as in `:- objects {name} :: {sort}.`"),
            0 => "declare it in `:- constants` or `:- objects`".into(),
            _ => format!(
                "declare it, as in `:- constants {name}({}) :: {}.`",
                vec!["sort"; arity.min(5)].join(", "),
                if expected.is_some() { sort } else { "boolean" }
            ),
        };
        let macros = self.description.macros.keys().copied();
        let names =
            self.symbols().filter(|symbol| symbol.1 == arity).map(|symbol| symbol.0).chain(macros);
        match nearest(name.as_str(), names.map(Name::as_str)) {
            Some(meant) => format!("did you mean `{meant}`? If not, {declare}"),
            None => declare,
        }
    }
}

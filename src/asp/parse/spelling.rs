//! Today's spelling for the syntax of gringo 3 and lparse that is no longer read.

use super::token::Outline;

const MINIMIZE: &str =
    "`#minimize [ p(X) = W @ 2 : d(X) ].` is now `#minimize { W@2,X : p(X), d(X) }.`";
const WEIGHTS: &str = "`1 #sum [ a = 2, b = 3 ] 4` is now `1 #sum { 2,a : a; 3,b : b } 4`";
const COMPUTE: &str = "`#compute { a, not b }.` is now `:- not a.` and `:- b.`";

/// Advice for a statement that is faulty from `at`, a suffix of it, on.
pub fn advice(statement: &str, at: &str) -> Option<&'static str> {
    let tokens = Outline::new(statement).take_while(|(_, rest)| rest.len() > at.len());
    let before: Vec<_> = tokens.collect();
    let previous = before.last().map_or("", |&(_, rest)| rest);
    let outer = |mark| before.iter().rposition(|&(depth, x)| depth == 0 && x.starts_with(mark));
    let in_braces = outer('{') > outer('}');
    let is_outer = before.last().is_none_or(|&(depth, x)| depth == usize::from(x.starts_with(')')));
    Some(match (word(statement), word(at)) {
        ("#minimize" | "#maximize" | "minimize" | "maximize", _) if at.starts_with(['[', '=']) => {
            MINIMIZE
        }
        ("minimize" | "maximize", _) => MINIMIZE,
        ("#compute" | "compute", _) => COMPUTE,
        ("#weight" | "weight", _) if before.len() < 2 => WEIGHTS,
        ("hide" | "show" | "const" | "domain" | "external", _) if before.len() == 1 => {
            "a directive starts with `#`, as in `#const n = 3.` and `#show p/1.`"
        }
        (_, "#begin_lua") => "`#begin_lua ... #end_lua.` is now `#script (lua) ... #end.`",
        (_, "#abs") => "`#abs(X)` is now `|X|`",
        (_, "#mod" | "mod") => "`X #mod Y` is now `X \\ Y`",
        (_, "#div" | "div") => "`X #div Y` is now `X / Y`",
        (_, "#pow") => "`X #pow Y` is now `X ** Y`",
        (_, "#even" | "#odd") => "`#even { a, b }` is now `N = { a; b }, N \\ 2 = 0`; `#odd` has 1",
        (_, "#avg") => "`L #avg [ a = 2, b = 3 ]` is now `#sum { 2-L,a : a; 3-L,b : b } >= 0`",
        (_, "v") => "the disjunction `a v b` is written `a ; b`",
        _ if at.starts_with(":=") || (previous.starts_with(":=") && at.starts_with('=')) => {
            "`X := Y+1` is now `X = Y+1`"
        }
        _ if at.starts_with('[') => WEIGHTS,
        _ if at.starts_with(',') && in_braces && is_outer => {
            "`;` separates elements: `{ a, b }` is now `{ a; b }`"
        }
        _ if at.starts_with(':') && !at.starts_with(":-") && before.iter().any(is_colon) => {
            "`,` separates conditions: `a : b : c` is now `a : b, c`, and `;` ends them"
        }
        _ => return None,
    })
}

fn is_colon(&(_, rest): &(usize, &str)) -> bool {
    rest.starts_with(':') && !rest.starts_with(":-")
}

fn word(text: &str) -> &str {
    let end = text.find(|c| c != '#' && !super::token::is_word_character(c));
    &text[..end.unwrap_or(text.len())]
}

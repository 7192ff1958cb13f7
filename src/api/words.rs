//! The words by which users of a face choose a setting.

use super::{Dialect, Language, PlanKind, Stop};

pub const LANGUAGES: &[(&str, Language)] = &[
    ("c+", Language::CPlus),
    ("bc", Language::Bc),
    ("bc+", Language::BcPlus),
    ("b", Language::B),
    ("mvpf", Language::Mvpf),
    ("aspmt", Language::Aspmt),
    ("asp", Language::Asp),
    ("f2lp", Language::F2lp),
    ("scasp", Language::Scasp),
    ("pddl", Language::Pddl),
];

pub const DIALECTS: &[(&str, Dialect)] =
    &[("standard", Dialect::Standard), ("ccalc", Dialect::Ccalc)];

pub const PLAN_KINDS: &[(&str, PlanKind)] =
    &[("shortest", PlanKind::Shortest), ("cheapest", PlanKind::Cheapest), ("any", PlanKind::Any)];

pub fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::TimeLimit => "time-limit",
        Stop::MemoryLimit => "memory-limit",
        Stop::Interrupt => "interrupt",
    }
}

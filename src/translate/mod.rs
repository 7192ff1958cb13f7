//! Multi-valued formulas to rules.

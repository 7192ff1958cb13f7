//! Action descriptions: from text to multi-valued formulas.

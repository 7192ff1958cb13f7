//! Answer sets to histories.

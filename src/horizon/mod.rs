//! The loop over lengths: extend, assume the query, solve.

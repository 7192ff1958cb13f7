//! Conflict-driven search for stable models.

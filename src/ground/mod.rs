//! Rules to ground rules, module by module.

//! Nets.

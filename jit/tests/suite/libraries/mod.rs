//! The libraries that need files, and `tllp-jit test`.

//! The functions of floats that only the C library has.

// SAFETY: these are C99's declarations, and each is defined for every argument.
unsafe extern "C" {
    pub safe fn erf(x: f64) -> f64;
    pub safe fn erfc(x: f64) -> f64;
    pub safe fn nextafter(x: f64, toward: f64) -> f64;
    safe fn lgamma_r(x: f64, sign: &mut std::ffi::c_int) -> f64;
}

pub fn log_gamma(x: f64) -> f64 {
    lgamma_r(x, &mut 0)
}

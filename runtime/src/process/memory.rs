//! Choosing the memory limit.

use tllp_store::Store;
const DEFAULT_MEMORY_LIMIT: usize = 2 << 30;
const MIN_MEMORY_LIMIT: usize = 1 << 20;

/// A number of bytes, such as `512M`, `1.5G`, `64MiB` or `1000000`.
pub fn parse_memory_limit(text: &str) -> Result<usize, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let shift = match unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(unit) {
        "" => 0,
        "k" => 10,
        "m" => 20,
        "g" => 30,
        "t" => 40,
        _ => return Err("the unit must be K, M, G or T"),
    };
    let bytes = number.trim().parse::<f64>().map_err(|_| "expected a size, such as 512M")?
        * (1u64 << shift) as f64;
    if bytes < MIN_MEMORY_LIMIT as f64 {
        Err("the limit must be at least 1M")
    } else {
        Ok(bytes as usize)
    }
}

#[derive(Clone, Copy)]
enum Limit {
    AddressSpace,
    Data,
    Stack,
}

impl Limit {
    fn current(self) -> libc::rlim_t {
        let resource = match self {
            Self::AddressSpace => libc::RLIMIT_AS,
            Self::Data => libc::RLIMIT_DATA,
            Self::Stack => libc::RLIMIT_STACK,
        };
        let mut limit =
            libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the pointer is to a limit.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur
    }
}

/// The bytes that this thread's stack may grow to, if it is the main one.
pub(super) fn main_stack_limit() -> Option<usize> {
    // SAFETY: the call takes no arguments, and cannot fail.
    let thread = unsafe { libc::syscall(libc::SYS_gettid) };
    (thread == std::process::id().into()).then(|| Limit::Stack.current() as usize)
}

/// How much more address space the process may take, if `ulimit -v` or `ulimit -d` limits that.
pub fn address_space_left() -> Option<usize> {
    let limits = [Limit::AddressSpace, Limit::Data].map(Limit::current);
    let limit = limits.into_iter().filter(|&limit| limit != libc::RLIM_INFINITY).min()?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmSize:")?.trim().strip_suffix(" kB")?.parse().ok());
    Some((limit as usize).saturating_sub(kilobytes.unwrap_or(0usize) << 10))
}

/// 2 GiB, or less if the machine for that would not fit in the address space.
pub fn default_memory_limit() -> usize {
    // A third is for clauses, atoms, threads and native code.
    let fitting =
        |left: usize| Store::limit_within(left / 3 * 2) / MIN_MEMORY_LIMIT * MIN_MEMORY_LIMIT;
    address_space_left().map_or(usize::MAX, fitting).clamp(MIN_MEMORY_LIMIT, DEFAULT_MEMORY_LIMIT)
}

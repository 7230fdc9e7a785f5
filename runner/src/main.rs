//! The `waitlab` command.

/// Counts what is allocated, for the limit on a script's memory.
#[global_allocator]
static ALLOCATOR: waitlab::MemoryCounter =
    waitlab::MemoryCounter::new(std::alloc::System, usize::MAX);

fn main() -> std::process::ExitCode {
    waitlab::main(&ALLOCATOR)
}

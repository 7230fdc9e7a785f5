//! Counts what is allocated, for the limit on a script's memory.

use waitlab::MemoryCounter;

#[global_allocator]
pub static ALLOCATOR: MemoryCounter = MemoryCounter::new(std::alloc::System, usize::MAX);

//! The same loops, compiled once for each instruction set.
#![allow(unsafe_code)]

/// Sixteen replications that go a block of customers at a time.
pub(super) trait Blocks {
    /// `WIDTH` lanes fit the registers.
    fn serve_block<const WIDTH: usize>(&mut self, count: usize);
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy)]
pub struct InstructionSet(Width);

#[derive(Clone, Copy)]
enum Width {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

impl InstructionSet {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            #[cfg(target_arch = "x86_64")]
            "avx512"
                if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") =>
            {
                Some(Self(Width::Avx512))
            }
            #[cfg(target_arch = "x86_64")]
            "avx2" if is_x86_feature_detected!("avx2") => Some(Self(Width::Avx2)),
            "portable" => Some(Self(Width::Portable)),
            _ => None,
        }
    }

    pub fn best() -> Self {
        Self::named("avx512")
            .or_else(|| Self::named("avx2"))
            .unwrap_or(Self(Width::Portable))
    }

    pub(super) fn serve_block(self, group: &mut impl Blocks, count: usize) {
        match self.0 {
            // SAFETY: `named` has seen that the processor has these features.
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => unsafe { serve_block_avx512(group, count) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => unsafe { serve_block_avx2(group, count) },
            Width::Portable => group.serve_block::<4>(count),
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512dq")]
fn serve_block_avx512(group: &mut impl Blocks, count: usize) {
    group.serve_block::<16>(count);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn serve_block_avx2(group: &mut impl Blocks, count: usize) {
    group.serve_block::<8>(count);
}

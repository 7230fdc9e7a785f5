//! How variable the gaps between arrivals are.

/// Gaps in a row over which the rate is taken as steady.
const BLOCK: f64 = 50.0;

/// Variance ÷ squared mean of the gaps.
#[derive(Clone, Copy)]
pub struct GapScv {
    pub overall: f64,
    /// Of gaps against their neighbours, which leaves out slow changes of rate.
    pub local: f64,
}

#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    sum: f64,
    squares: f64,
}

impl Moments {
    fn add(&mut self, gap: f64) {
        self.count += 1.0;
        self.sum += gap;
        self.squares += gap * gap;
    }

    fn scv(self, resolution: f64) -> f64 {
        let Self {
            count,
            sum,
            squares,
        } = self;
        let variance = (squares - sum * sum / count) / (count - 1.0);
        // Rounding both ends of a gap adds this much variance.
        let from_rounding = resolution * resolution / 6.0;
        (variance - from_rounding).max(0.0) / (sum / count).powi(2)
    }
}

#[derive(Default)]
pub struct Spread {
    resolution: f64,
    all: Moments,
    block: Moments,
    block_scvs: Moments,
}

impl Spread {
    /// For times that are rounded to `resolution`.
    pub fn new(resolution: f64) -> Self {
        Self {
            resolution,
            ..Self::default()
        }
    }

    pub fn add(&mut self, gap: f64) {
        self.all.add(gap);
        self.block.add(gap);
        if self.block.count == BLOCK {
            let block = std::mem::take(&mut self.block);
            if block.sum > 0.0 {
                self.block_scvs.add(block.scv(self.resolution));
            }
        }
    }

    pub fn scv(&self) -> Option<GapScv> {
        let overall = (self.all.count >= 2.0).then(|| self.all.scv(self.resolution))?;
        if self.block_scvs.count == 0.0 {
            return Some(GapScv {
                overall,
                local: overall,
            });
        }
        // Within a block of n gamma gaps, the sample SCV averages scv × n / (n + scv).
        let mean = self.block_scvs.sum / self.block_scvs.count;
        Some(GapScv {
            overall,
            local: mean * BLOCK / (BLOCK - mean).max(1.0),
        })
    }
}

//! Positive numbers of any size.

const MANTISSA: u64 = (1 << 52) - 1;
const BIAS: i64 = 1023;

/// A number from 1 to 2, times a power of two.
#[derive(Clone, Copy)]
pub struct Wide {
    digits: f64,
    pub power: i64,
}

impl Wide {
    pub const ONE: Self = Self {
        digits: 1.0,
        power: 0,
    };

    /// `value` × 2 to that power, for a normal float above 0.
    #[inline]
    pub fn new(value: f64, power: i64) -> Self {
        let bits = value.to_bits();
        Self {
            digits: f64::from_bits(bits & MANTISSA | 1.0_f64.to_bits()),
            power: power + (bits >> 52) as i64 - BIAS,
        }
    }

    /// As a multiple of 2 to that power, or 0 if a float cannot hold so little.
    #[inline]
    pub fn in_units_of(self, power: i64) -> f64 {
        let exponent = (self.power - power + BIAS).clamp(0, 2 * BIAS);
        self.digits * f64::from_bits((exponent as u64) << 52)
    }

    #[inline]
    pub fn times(self, other: Self) -> Self {
        Self::new(self.digits * other.digits, self.power + other.power)
    }

    #[inline]
    pub fn over(self, other: Self) -> f64 {
        self.in_units_of(other.power) / other.digits
    }

    /// The sum of some multiples, divided by `divisor`.
    #[inline]
    pub fn combine(terms: impl Iterator<Item = (f64, Self)> + Clone, divisor: f64) -> Self {
        let power = terms.clone().map(|(_, term)| term.power).max().unwrap_or(0);
        let sum: f64 = terms
            .map(|(factor, term)| factor * term.in_units_of(power))
            .sum();
        Self::new(sum / divisor, power)
    }
}

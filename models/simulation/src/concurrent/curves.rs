//! Each server's total rate at each load.

pub struct Curves {
    /// One for each kind of server.
    pub by_kind: Vec<Vec<f64>>,
    /// The kind of each server.
    pub kinds: Vec<usize>,
}

impl Curves {
    pub fn curve(&self, server: usize) -> &[f64] {
        &self.by_kind[self.kinds[server]]
    }

    /// A server's total rate with that many customers.
    pub fn rate(&self, server: usize, customers: usize) -> f64 {
        customers
            .checked_sub(1)
            .map_or(0.0, |index| self.curve(server)[index])
    }
}

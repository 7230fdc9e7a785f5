//! A server that shares itself equally among its customers.

/// A total rate for each number of customers, in the forms that a [`SharedServer`] needs.
#[derive(Clone)]
pub struct Speeds {
    /// With 0, 1, … customers: the work that each gets done in unit time, and its reciprocal.
    each: Vec<[f64; 2]>,
}

impl Speeds {
    /// From the total rates with 1, 2, … customers.
    pub fn new(curve: &[f64]) -> Self {
        let speeds = curve
            .iter()
            .zip(1..)
            .map(|(rate, load)| [rate / f64::from(load), f64::from(load) / rate]);
        Self {
            each: [[0.0, 1.0]].into_iter().chain(speeds).collect(),
        }
    }

    /// How many customers it can hold.
    #[inline]
    pub fn places(&self) -> usize {
        self.each.len() - 1
    }
}

/// Every customer on a server gets the same work done. So one running total stands for them all,
/// and each has the value of it at which it ends.
#[derive(Clone)]
pub struct SharedServer<'a, T> {
    speeds: &'a Speeds,
    /// In order of joining.
    customers: Vec<(f64, T)>,
    done: f64,
    updated: f64,
    /// The least of the ends, and whose it is.
    first_end: f64,
    first: usize,
}

impl<'a, T: Copy> SharedServer<'a, T> {
    /// With no customers.
    pub fn new(speeds: &'a Speeds) -> Self {
        Self {
            speeds,
            customers: Vec::new(),
            done: 0.0,
            updated: 0.0,
            first_end: f64::INFINITY,
            first: 0,
        }
    }

    /// How many customers it has.
    #[inline]
    pub fn load(&self) -> usize {
        self.customers.len()
    }

    /// Whether it has no place for another.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.load() == self.speeds.places()
    }

    #[inline]
    fn catch_up(&mut self, now: f64) {
        self.done += (now - self.updated) * self.speeds.each[self.load()][0];
        self.updated = now;
    }

    /// When its next customer ends; infinite if it has none.
    #[inline]
    pub fn next_end(&self) -> f64 {
        let left = self.first_end - self.done;
        self.updated + if left > 0.0 { left } else { 0.0 } * self.speeds.each[self.load()][1]
    }

    /// When it would finish its customers and that much more work, at its present rate.
    pub fn drained_at(&self, more_work: f64) -> f64 {
        let work: f64 = self.customers.iter().map(|(end, _)| end - self.done).sum();
        self.updated
            + (work + more_work).max(0.0) * self.speeds.each[self.load()][1] / self.load() as f64
    }

    /// Takes on a customer with that much work to do.
    #[inline]
    pub fn join(&mut self, now: f64, customer: T, work: f64) {
        self.catch_up(now);
        let end = self.done + work;
        self.consider(self.load(), end);
        self.customers.push((end, customer));
    }

    #[inline]
    fn consider(&mut self, place: usize, end: f64) {
        let is_first = end < self.first_end;
        self.first = std::hint::select_unpredictable(is_first, place, self.first);
        self.first_end = std::hint::select_unpredictable(is_first, end, self.first_end);
    }

    /// Gives a customer and the work that it has left. The total starts afresh, to keep its digits.
    #[inline]
    fn remove(&mut self, now: f64, place: usize) -> (T, f64) {
        self.catch_up(now);
        let done = std::mem::take(&mut self.done);
        let (end, customer) = self.customers[place];
        self.first_end = f64::INFINITY;
        for kept in 0..self.load() - 1 {
            let (end, customer) = self.customers[kept + usize::from(kept >= place)];
            self.customers[kept] = (end - done, customer);
            self.consider(kept, end - done);
        }
        self.customers.pop();
        (customer, (end - done).max(0.0))
    }

    /// Takes off the customer whose end has come.
    #[inline]
    pub fn finish(&mut self, now: f64) -> T {
        self.remove(now, self.first).0
    }

    /// Takes off the last to join, with the work that it has left.
    #[inline]
    pub fn take_last(&mut self, now: f64) -> (T, f64) {
        self.remove(now, self.load() - 1)
    }
}

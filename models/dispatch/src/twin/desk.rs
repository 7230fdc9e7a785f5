//! One server: for one customer at a time, or shared among several.

use waitlab_sim::{Customer, SharedServer, Speeds};

pub trait Desk<'a> {
    fn new(curve: &[f64], speeds: &'a Speeds) -> Self;

    fn is_full(&self) -> bool;

    /// Infinite if it has no customer.
    fn next_end(&self) -> f64;

    fn start(&mut self, now: f64, customer: &Customer);

    /// Takes off the customer whose end has come.
    fn finish(&mut self, now: f64) -> Customer;

    /// When it would finish its customers and that much more work, at its present rate. It must
    /// have a customer.
    fn drained_at(&self, more_work: f64) -> f64;
}

pub struct Single {
    customer: Customer,
    end: f64,
    mean_time: f64,
}

impl<'a> Desk<'a> for Single {
    fn new(curve: &[f64], _: &'a Speeds) -> Self {
        Self {
            customer: Customer::default(),
            end: f64::INFINITY,
            mean_time: curve[0].recip(),
        }
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.end < f64::INFINITY
    }

    #[inline]
    fn next_end(&self) -> f64 {
        self.end
    }

    #[inline]
    fn start(&mut self, now: f64, customer: &Customer) {
        self.customer = *customer;
        self.end = now + customer.work * self.mean_time;
    }

    #[inline]
    fn finish(&mut self, _: f64) -> Customer {
        self.end = f64::INFINITY;
        self.customer
    }

    #[inline]
    fn drained_at(&self, more_work: f64) -> f64 {
        self.end + more_work * self.mean_time
    }
}

impl<'a> Desk<'a> for SharedServer<'a, Customer> {
    fn new(_: &[f64], speeds: &'a Speeds) -> Self {
        Self::new(speeds)
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.is_full()
    }

    #[inline]
    fn next_end(&self) -> f64 {
        self.next_end()
    }

    #[inline]
    fn start(&mut self, now: f64, customer: &Customer) {
        self.join(now, *customer, customer.work);
    }

    #[inline]
    fn finish(&mut self, now: f64) -> Customer {
        self.finish(now)
    }

    fn drained_at(&self, more_work: f64) -> f64 {
        self.drained_at(more_work)
    }
}

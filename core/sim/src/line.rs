//! A first-come first-served queue, which its customers may give up on.

use crate::agenda::Agenda;
use crate::input::source::Customer;
use std::collections::VecDeque;

/// The deadline of one who never gives up, and of one who has.
const PATIENT: usize = usize::MAX;
const GONE: usize = usize::MAX - 1;

#[derive(Clone)]
struct Waiting<T> {
    customer: T,
    /// Its slot among the deadlines.
    deadline: usize,
}

/// Customers in the order in which they joined.
#[derive(Clone)]
pub struct Line<T = Customer> {
    /// One who gives up leaves a gap, but never at the front.
    places: VecDeque<Waiting<T>>,
    /// The number of the front place. It wraps, since customers can also go back to the front.
    first_ticket: usize,
    deadlines: Agenda<usize>,
    length: usize,
}

impl<T> Default for Line<T> {
    fn default() -> Self {
        Self {
            places: VecDeque::new(),
            first_ticket: 0,
            deadlines: Agenda::default(),
            length: 0,
        }
    }
}

impl<T: Copy> Line<T> {
    /// How many wait.
    #[inline]
    pub fn len(&self) -> usize {
        self.length
    }

    /// Whether nobody does.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// The one who has waited longest.
    #[inline]
    pub fn front(&self) -> Option<&T> {
        self.places.front().map(|waiting| &waiting.customer)
    }

    /// Adds a customer who gives up at `deadline`, which may be infinite.
    #[inline(always)]
    pub fn join(&mut self, customer: T, deadline: f64) {
        let ticket = self.first_ticket.wrapping_add(self.places.len());
        let deadline = if deadline < f64::INFINITY {
            self.deadlines.push(deadline, ticket)
        } else {
            PATIENT
        };
        self.places.push_back(Waiting { customer, deadline });
        self.length += 1;
    }

    /// Puts a customer at the front, to stay until served.
    pub fn put_back(&mut self, customer: T) {
        self.first_ticket = self.first_ticket.wrapping_sub(1);
        self.places.push_front(Waiting {
            customer,
            deadline: PATIENT,
        });
        self.length += 1;
    }

    /// Takes the one at the front.
    #[inline(always)]
    pub fn take(&mut self) -> Option<T> {
        let Waiting { customer, deadline } = self.places.pop_front()?;
        self.first_ticket = self.first_ticket.wrapping_add(1);
        self.length -= 1;
        if deadline != PATIENT {
            self.deadlines.cancel(deadline);
        }
        self.close_gaps();
        Some(customer)
    }

    #[inline]
    fn close_gaps(&mut self) {
        while self.places.len() > self.length && self.places[0].deadline == GONE {
            self.places.pop_front();
            self.first_ticket = self.first_ticket.wrapping_add(1);
        }
    }

    /// When someone next gives up; infinite if never.
    #[inline]
    pub fn next_deadline(&self) -> f64 {
        self.deadlines.earliest()
    }

    /// Takes that one, who must exist.
    #[inline]
    pub fn take_impatient(&mut self) -> T {
        let place = self.deadlines.pop().wrapping_sub(self.first_ticket);
        let waiting = &mut self.places[place];
        waiting.deadline = GONE;
        let customer = waiting.customer;
        self.length -= 1;
        self.close_gaps();
        customer
    }

    /// Everyone who still waits.
    pub fn into_waiting(self) -> impl Iterator<Item = T> {
        let staying = self
            .places
            .into_iter()
            .filter(|waiting| waiting.deadline != GONE);
        staying.map(|waiting| waiting.customer)
    }
}

//! Who is being served, by class and kind of server, so that a victim is found at once.

pub struct InService {
    kinds: usize,
    /// The slots of the services of each class on each kind.
    slots: Vec<Vec<usize>>,
    /// Each slot's place in its list.
    places: Vec<usize>,
}

impl InService {
    pub fn new(classes: usize, kinds: usize) -> Self {
        Self {
            kinds,
            slots: vec![Vec::new(); classes * kinds],
            places: Vec::new(),
        }
    }

    #[inline]
    pub fn add(&mut self, class: usize, kind: usize, slot: usize) {
        let list = &mut self.slots[class * self.kinds + kind];
        self.places.resize(self.places.len().max(slot + 1), 0);
        self.places[slot] = list.len();
        list.push(slot);
    }

    #[inline]
    pub fn remove(&mut self, class: usize, kind: usize, slot: usize) {
        let list = &mut self.slots[class * self.kinds + kind];
        let place = self.places[slot];
        list.swap_remove(place);
        if let Some(&moved) = list.get(place) {
            self.places[moved] = place;
        }
    }

    pub fn of(&self, class: usize, kind: usize) -> &[usize] {
        &self.slots[class * self.kinds + kind]
    }
}

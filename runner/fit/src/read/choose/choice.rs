//! Options that were picked from a file.

use crate::options::FitOptions;
use waitlab_data::Sheet;
use waitlab_study::{Message, message, setting};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Date,
    Arrival,
    Count,
    Start,
    End,
    Service,
    Wait,
    Server,
    Abandoned,
    Concurrency,
    Throughput,
}

impl Role {
    /// The option's name, and its value.
    fn of(self, options: &mut FitOptions) -> (&'static str, &mut Option<String>) {
        match self {
            Self::Date => ("date", &mut options.date),
            Self::Arrival => ("arrival", &mut options.arrival),
            Self::Count => ("count", &mut options.count),
            Self::Start => ("start", &mut options.start),
            Self::End => ("end", &mut options.end),
            Self::Service => ("service", &mut options.service),
            Self::Wait => ("wait", &mut options.wait),
            Self::Server => ("server", &mut options.server),
            Self::Abandoned => ("abandoned", &mut options.abandoned),
            Self::Concurrency => ("concurrency", &mut options.concurrency),
            Self::Throughput => ("throughput", &mut options.throughput),
        }
    }
}

#[derive(Default)]
pub struct Choice {
    picks: Vec<(Role, String)>,
    /// What the user should know of these picks.
    pub doubts: Vec<Message>,
}

impl Choice {
    pub fn pick(&mut self, role: Role, text: impl Into<String>) {
        self.picks.push((role, text.into()));
    }

    pub fn has(&self, role: Role) -> bool {
        self.picks.iter().any(|(picked, _)| *picked == role)
    }

    pub fn len(&self) -> usize {
        self.picks.len()
    }

    /// The place of the pick for that role, if it is a single column.
    pub fn column(&self, role: Role, sheet: &Sheet) -> Option<usize> {
        let (_, name) = self.picks.iter().find(|(picked, _)| *picked == role)?;
        sheet.column(name).ok()
    }

    pub fn keep_only_arrivals(&mut self) {
        self.picks
            .retain(|(role, _)| [Role::Date, Role::Arrival].contains(role));
        self.doubts.clear();
    }

    /// Sets the options that the user has not, and says which.
    pub fn fill_in(&self, options: &mut FitOptions, sheet: &Sheet) -> Message {
        let format = sheet.format().description();
        let mut said = message!("read as {format}, with");
        for (role, text) in &self.picks {
            if let (name, value @ None) = role.of(options) {
                *value = Some(text.clone());
                said = message!(said, " ", setting(name, text));
            }
        }
        said
    }
}

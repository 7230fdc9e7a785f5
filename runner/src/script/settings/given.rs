//! What `--set` gave, and what became of it.

use super::declared::{Declared, Kind, duration};
use super::fit_group;
use super::survey::Survey;
use crate::expression::{self, percentage};
use crate::failure::{Result, bad_input};
use crate::script::sources::locked;
use std::collections::BTreeSet;
use std::sync::Mutex;
use waitlab_core::{Error, Record, Value, name_hint};
use waitlab_report::{Setting, in_words};
use waitlab_study::{Quantity, TimeUnit};

/// A name, and each text that was given for it.
struct Given {
    name: String,
    texts: Vec<String>,
}

/// What the running script has done with its settings.
#[derive(Default)]
struct Uses {
    names: BTreeSet<String>,
    listed: Vec<Setting>,
    time_unit: Option<TimeUnit>,
    has_given_time: bool,
}

pub struct Settings {
    pub survey: Survey,
    given: Vec<Given>,
    /// The script's map `args`.
    pub args: Record,
    uses: Mutex<Uses>,
}

fn gather(assignments: &[String], survey: &Survey) -> Result<Vec<Given>> {
    let mut all: Vec<Given> = Vec::new();
    for assignment in assignments {
        let (typed, text) = expression::split(assignment)?;
        let underscored = typed.replace('-', "_");
        let spellings = [typed, &underscored, fit_group::usual_name(&underscored)];
        let known = spellings
            .into_iter()
            .find(|name| survey.names().any(|known| known == *name));
        let name = known.unwrap_or(typed);
        match all.iter_mut().find(|given| given.name == name) {
            Some(given) => given.texts.push(text.into()),
            None => all.push(Given {
                name: name.into(),
                texts: vec![text.into()],
            }),
        }
    }
    Ok(all)
}

/// What to try instead of a name that the script does not read.
fn hint(name: &str, survey: &Survey) -> String {
    let near = name_hint(name, survey.names().filter(|known| *known != name));
    match near.starts_with("did") {
        true => near,
        false => "--help after the script lists its settings".into(),
    }
}

fn map_numbers(value: Value, change: &impl Fn(f64) -> Value) -> Value {
    match value {
        Value::List(items) => Value::List(
            items
                .into_iter()
                .map(|item| map_numbers(item, change))
                .collect(),
        ),
        _ => value.as_number().map_or(value, change),
    }
}

impl Settings {
    /// Refuses, before anything is run, what the script plainly cannot take.
    pub fn new(assignments: &[String], survey: Survey) -> Result<Self> {
        let given = gather(assignments, &survey)?;
        let mut args = Record::new();
        for Given { name, texts } in &given {
            if survey.declares && !survey.is_open && survey.names().all(|known| known != name) {
                return Err(bad_input!(
                    "the script has no setting `{name}`; {}",
                    hint(name, &survey)
                ));
            }
            let value = match (survey.declaration(name), &texts[..]) {
                (Some(declared), _) => declared.read(texts)?,
                (None, [text]) => expression::argument(name, text)?,
                (None, _) => return Err(bad_input!("{name} is given twice; keep one")),
            };
            args.set_named(name, value);
        }
        Ok(Self {
            survey,
            given,
            args,
            uses: Mutex::default(),
        })
    }

    fn texts(&self, name: &str) -> Option<&[String]> {
        let given = self.given.iter().find(|given| given.name == name)?;
        Some(&given.texts)
    }

    /// As they were typed, for the report's record.
    pub fn as_typed(&self) -> Record {
        let entry =
            |Given { name, texts }: &Given| (name.clone(), texts.join(&format!(" {name}=")).into());
        self.given.iter().map(entry).collect()
    }

    pub fn takes_fit_options(&self) -> bool {
        !self.survey.of_fit.is_empty()
    }

    pub fn time_unit(&self) -> Option<TimeUnit> {
        locked(&self.uses).time_unit
    }

    pub fn set_time_unit(&self, unit: TimeUnit) -> Result<()> {
        let mut uses = locked(&self.uses);
        let so_far = uses
            .time_unit
            .or(uses.has_given_time.then_some(TimeUnit::Second));
        if let Some(other) = so_far.filter(|other| *other != unit) {
            let other = other.word();
            return Err(bad_input!(
                "times are in {other}s already; call time_unit once, above the settings"
            ));
        }
        uses.time_unit = Some(unit);
        Ok(())
    }

    /// Seconds in the script's unit, and whole if they can be.
    fn in_time_unit(&self, seconds: f64) -> Value {
        let mut uses = locked(&self.uses);
        uses.has_given_time = true;
        match seconds / uses.time_unit.map_or(1.0, TimeUnit::seconds) {
            whole if whole.fract() == 0.0 && whole.abs() < 1e15 => (whole as i64).into(),
            other => other.into(),
        }
    }

    fn list(&self, declared: &Declared, value: &Value) {
        let shown = map_numbers(value.clone(), &|number| match declared.kind {
            Kind::Time => in_words(number, &Quantity::Time(Some(TimeUnit::Second))).into(),
            _ => declared.written(number).into(),
        });
        let listed = &mut locked(&self.uses).listed;
        if listed.iter().all(|setting| setting.name != declared.name) {
            listed.push(Setting {
                name: declared.name.clone(),
                value: if shown == Value::Empty {
                    "not set".into()
                } else {
                    shown.to_string()
                },
                help: declared.help.clone(),
            });
        }
    }

    /// What `setting` gives.
    pub fn value_of(&self, declared: &Declared) -> Result<Value> {
        let value = match self.texts(&declared.name) {
            Some(texts) => declared.read(texts)?,
            None => declared.read_default()?,
        };
        self.list(declared, &value);
        locked(&self.uses).names.insert(declared.name.clone());
        Ok(match declared.kind {
            Kind::Time => map_numbers(value, &|seconds| self.in_time_unit(seconds)),
            _ => value,
        })
    }

    /// What was given for an `arg`, if anything.
    pub fn argument(&self, name: &str) -> Option<&Value> {
        locked(&self.uses).names.insert(name.into());
        self.args.get(name)
    }

    /// `30%` or `30min` for an `arg` whose fallback is a number, with any doubt about its unit.
    pub fn as_number(&self, name: &str, text: &str) -> Option<(Value, Option<String>)> {
        if let Some(share) = percentage(text) {
            return Some((share.into(), None));
        }
        let time = self.in_time_unit(duration(text)?);
        let doubt = format!(
            "--set {name}={text} is taken as {time}, in seconds; the script does not say its unit \
             of time"
        );
        Some((time, self.time_unit().is_none().then_some(doubt)))
    }

    /// What `fit_settings` gives: the options that were set, over those defaults.
    pub fn fit_options(&self, mut options: Record) -> Result<Record> {
        let all = fit_group::all();
        let names = || all.iter().map(|option| option.name.as_str());
        if let Some(stray) = options
            .names()
            .find(|name| names().all(|known| known != *name))
        {
            return Err(Error::unknown("option of fit", stray, names()).into());
        }
        for declared in &self.survey.of_fit {
            if let Some(value) = self.args.get(&declared.name) {
                options.set_named(&declared.name, value.clone());
            }
            if let Some(value) = options.get(&declared.name) {
                self.list(declared, value);
            }
        }
        Ok(options)
    }

    /// Takes note that an option reached `fit` with that value.
    pub fn see_passed(&self, name: &str, value: &Value) {
        if self.args.get(name) == Some(value)
            && self.survey.of_fit.iter().any(|option| option.name == name)
        {
            locked(&self.uses).names.insert(name.into());
        }
    }

    /// A warning for each that was given and never read. `is_mentioned` says whether the script has
    /// such a word.
    pub fn unused(&self, is_mentioned: impl Fn(&str) -> bool) -> Vec<String> {
        let uses = locked(&self.uses);
        let warning = |Given { name, .. }: &Given| {
            let cause = match self.survey.names().any(|known| known == name) {
                _ if uses.names.contains(name)
                    || (self.survey.reads_args && is_mentioned(name)) =>
                {
                    return None;
                }
                true => "with these settings the script does not use it".into(),
                false => format!("the script never reads it; {}", hint(name, &self.survey)),
            };
            Some(format!("--set {name} had no effect: {cause}"))
        };
        self.given.iter().filter_map(warning).collect()
    }

    /// Each that was read, for the report.
    pub fn listed(&self) -> Vec<Setting> {
        std::mem::take(&mut locked(&self.uses).listed)
    }
}

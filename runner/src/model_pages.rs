//! The list of models and each one's page, made from their declarations.

use crate::width;
use waitlab_core::{Declaration, Entry, Presence, Record, Registry, Value};
use waitlab_study::escape::markdown;
use waitlab_study::{Format, Table, json_object};

pub fn list(registry: &Registry) -> Table {
    let row = |model: &Declaration| {
        Record::new()
            .with("model", model.name.to_string())
            .with("summary", model.summary.to_string())
    };
    Table::from_records(
        registry
            .entries()
            .iter()
            .map(|entry| row(entry.declaration())),
    )
}

/// Every model's page: the text of `docs/models.md`.
pub fn reference(registry: &Registry) -> String {
    let pages: String = registry
        .entries()
        .iter()
        .map(|entry| format!("\n{}", page(entry.declaration(), Format::Md)))
        .collect();
    let origin = "This page is the output of `waitlab models --all --format md`. Rates and times \
                  are in any one unit, except in the `llm` models. An `scv` is a variance ÷ its \
                   squared mean.";
    let key = "Each model marked yes takes that parameter, or gives that metric. Where a twin is \
        named, \
               the model refuses it, and the twin simulates it.";
    format!(
        "# Models\n\n{origin}\n\n{}\n## What each takes\n\n{}\n\n{}{pages}",
        list(registry).render(Format::Md),
        wrapped(key),
        vocabulary(registry).render(Format::Md)
    )
}

/// Which of the planner's questions each model answers.
fn vocabulary(registry: &Registry) -> Table {
    const NAMES: [&str; 7] = [
        "capacity",
        "patience",
        "patience_distribution",
        "population",
        "wait_target",
        "quantile",
        "response_quantile",
    ];
    let has = |model: &Declaration, name: &str| {
        model.parameter(name).is_ok() || model.metric(name).is_ok()
    };
    let row = |model: &Declaration| {
        let twin = model.twin.as_ref().and_then(|twin| registry.get(twin).ok());
        let mut row = Record::new().with("model", model.name.to_string());
        for name in NAMES {
            let twin = twin.map(Entry::declaration).filter(|twin| has(twin, name));
            let otherwise = twin.map_or("no".into(), |twin| twin.name.to_string());
            row.set(
                name,
                if has(model, name) {
                    "yes".into()
                } else {
                    otherwise
                },
            );
        }
        row
    };
    Table::from_records(registry.entries().iter().map(Entry::declaration).map(row))
}

pub fn page(model: &Declaration, format: Format) -> String {
    let name = &model.name;
    let summary = &model.summary;
    let about = &model.about;
    let parameters = parameters(model);
    let metrics = metrics(model);
    let example = example(model);
    let [parameter_text, metric_text] =
        [&parameters, &metrics].map(|table| width::table(table, format));
    match format {
        Format::Table => format!(
            "{}\n\n{}\n\n{parameter_text}\n{metric_text}\nExample:\n{}\n",
            width::prose(&format!("{name}: {summary}")),
            width::prose(about),
            width::command(&example)
        ),
        Format::Md => format!(
            "## {name}\n\n{}.\n\n{}\n\n{parameter_text}\n{metric_text}\n```sh\n{}\n```\n",
            markdown(summary),
            wrapped(&markdown(about)),
            example.join(" ")
        ),
        Format::Csv => parameters.stacked(&metrics).render(format),
        Format::Json => {
            let rows =
                |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap_or_default();
            let page = serde_json::json!({
                "model": name,
                "summary": summary,
                "about": about,
                "parameters": rows(&parameter_text),
                "metrics": rows(&metric_text),
                "example": json_object(&model.example),
            });
            format!("{page:#}\n")
        }
    }
}

/// The words of a command that evaluates the model's example.
fn example(model: &Declaration) -> Vec<String> {
    let argument = |(name, value): (&str, &Value)| match format!("{name}={value}").replace(' ', "")
    {
        // Some shells take brackets for a file pattern.
        listed if listed.contains('[') => format!("'{listed}'"),
        plain => plain,
    };
    let mut words = vec![format!("waitlab eval {}", model.name)];
    words.extend(model.example.iter().map(argument));
    words
}

fn parameters(model: &Declaration) -> Table {
    Table::from_records(model.parameters.iter().map(|each| {
        let absent = if each.unlimited {
            "unlimited"
        } else if each.optional {
            "optional"
        } else {
            "required"
        };
        Record::new()
            .with("parameter", each.name.to_string())
            .with(
                "default",
                each.default
                    .as_ref()
                    .map_or(absent.into(), Value::to_string),
            )
            .with("meaning", each.help.to_string())
            .with("accepts", each.accepts())
    }))
}

fn metrics(model: &Declaration) -> Table {
    let has_half_width = |name: &str| {
        model
            .metrics
            .iter()
            .any(|each| each.name.strip_suffix("_half_width") == Some(name))
    };
    let listed = model.metrics.iter().filter(|each| {
        each.name
            .strip_suffix("_half_width")
            .is_none_or(|name| model.metric(name).is_err())
    });
    Table::from_records(listed.map(|each| {
        let condition = match &each.presence {
            Presence::With(names) => format!("; with {}", names.join(" or ")),
            Presence::Without(names) => format!("; without {}", names.join(" or ")),
            Presence::Asked(name) => format!("; when {name} is given"),
            _ => String::new(),
        };
        let shape = if each.list { "a list: " } else { "" };
        let interval = if has_half_width(&each.name) {
            "; also _half_width (95%)"
        } else {
            ""
        };
        Record::new().with("metric", each.name.to_string()).with(
            "meaning",
            format!("{shape}{}{condition}{interval}", each.help),
        )
    }))
}

fn wrapped(text: &str) -> String {
    width::filled(text, 100, "")
}

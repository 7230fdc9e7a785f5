//! Finding, reading and compiling scripts and the files that they name.

use super::key_order::{Insertion, KeyOrders, written_column};
use super::peeks;
use crate::failure::{Result, bad_input};
use crate::language::outcome::{Outcome, raise};
use crate::{embedded, files};
use rhai::{AST, Engine, Position};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub struct Sources {
    texts: Mutex<BTreeMap<String, String>>,
    /// What was put into each before it was compiled.
    insertions: Mutex<BTreeMap<String, Vec<Insertion>>>,
    /// Where each takes only an entry, or the length, of a column.
    peeks: Mutex<BTreeMap<String, BTreeSet<Position>>>,
    pub key_orders: Mutex<KeyOrders>,
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file's text, from the disk or from the binary.
pub fn read(path: &str) -> Result<String> {
    match path.strip_prefix(embedded::PREFIX) {
        Some(inner) => embedded::script(Path::new(inner))
            .map(String::from)
            .ok_or_else(|| bad_input!("there is no built-in file {inner}")),
        None => files::read_text(Path::new(path)),
    }
}

/// A path that a script names: beside that script if it is there, and otherwise from the current
/// folder.
pub fn locate(script: Option<&str>, path: &str) -> String {
    let beside = Path::new(script.unwrap_or("")).with_file_name(path);
    let is_built_in = script.is_some_and(|script| script.starts_with(embedded::PREFIX));
    if is_built_in || beside.exists() || !Path::new(path).exists() {
        beside.display().to_string()
    } else {
        path.into()
    }
}

/// Where the script is that an `import` names.
pub fn locate_module(script: Option<&str>, name: &str) -> String {
    locate(script, &format!("{}.rhai", name.trim_end_matches(".rhai")))
}

/// A first line of #! stays as a blank one, so that line numbers hold.
pub fn code_of(text: &str) -> &str {
    match text.starts_with("#!") {
        true => &text[text.find('\n').unwrap_or(text.len())..],
        false => text,
    }
}

impl Sources {
    pub fn compile(&self, engine: &Engine, path: &str) -> Outcome<AST> {
        let text = read(path).map_err(raise)?;
        let code = code_of(&text);
        locked(&self.texts).insert(path.into(), text.clone());
        let mut ast = engine.compile(code)?;
        let (numbered, insertions) = locked(&self.key_orders).number_literals(code, &ast);
        if let Ok(marking) = engine.compile(numbered) {
            ast = marking;
            locked(&self.insertions).insert(path.into(), insertions);
        }
        ast.set_source(path);
        locked(&self.peeks).insert(path.into(), peeks::positions_in(&ast));
        Ok(ast)
    }

    /// The column of a place that Rhai reports, in the script as it was written.
    pub fn column(&self, path: &str, position: Position) -> usize {
        let insertions = locked(&self.insertions);
        written_column(insertions.get(path).map_or(&[], Vec::as_slice), position)
    }

    pub fn is_peek(&self, path: &str, position: Position) -> bool {
        locked(&self.peeks)
            .get(path)
            .is_some_and(|found| found.contains(&position))
    }

    pub fn text(&self, path: &str) -> String {
        locked(&self.texts).get(path).cloned().unwrap_or_default()
    }

    /// Whether any script that was read has this word in it.
    pub fn mention(&self, word: &str) -> bool {
        let has_word = |text: &String| {
            text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                .any(|each| each == word)
        };
        locked(&self.texts).values().any(has_word)
    }
}

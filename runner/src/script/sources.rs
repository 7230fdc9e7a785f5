//! Finding, reading and compiling scripts and the files that they name.

use crate::failure::{Result, bad_input};
use crate::language::outcome::{Outcome, raise};
use crate::{embedded, files};
use rhai::{AST, ASTNode, Engine, Expr, Position};
use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
pub struct Sources {
    texts: Mutex<BTreeMap<String, String>>,
    /// Rhai's maps sort their keys. For each sorted set of keys, these are the lines of the map
    /// literals that have it, and the order in which each was written.
    key_orders: Mutex<HashMap<Vec<String>, Vec<WrittenKeys>>>,
}

type WrittenKeys = (usize, Vec<String>);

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

impl Sources {
    pub fn compile(&self, engine: &Engine, path: &str) -> Outcome<AST> {
        let text = read(path).map_err(raise)?;
        // A first line of #! stays as a blank one, so that line numbers hold.
        let code = if text.starts_with("#!") {
            &text[text.find('\n').unwrap_or(text.len())..]
        } else {
            &text
        };
        let compiled = engine.compile(code);
        locked(&self.texts).insert(path.into(), text);
        let mut ast = compiled?;
        ast.set_source(path);
        ast.walk(&mut |nodes| {
            if let Some(ASTNode::Expr(Expr::Map(map, position))) = nodes.last() {
                let written: Vec<String> =
                    map.0.iter().map(|(key, _)| key.name.to_string()).collect();
                let sorted = map.1.keys().map(ToString::to_string).collect();
                locked(&self.key_orders)
                    .entry(sorted)
                    .or_default()
                    .push((position.line().unwrap_or(0), written));
            }
            true
        });
        Ok(ast)
    }

    /// A map's keys as they were written in the nearest literal that has just those keys; else in
    /// sorted order.
    pub fn written_order(&self, map: &rhai::Map, near: Position) -> Vec<String> {
        let sorted: Vec<String> = map.keys().map(ToString::to_string).collect();
        let orders = locked(&self.key_orders);
        let nearest = orders.get(&sorted).and_then(|orders| {
            orders
                .iter()
                .min_by_key(|(line, _)| line.abs_diff(near.line().unwrap_or(0)))
        });
        nearest.map_or(sorted, |(_, written)| written.clone())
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

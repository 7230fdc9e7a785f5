//! The order in which a map's keys were written, which Rhai forgets.
//!
//! Each map literal is compiled as `N __written__ #{ … }`. That operator marks the map's values
//! with the literal's number, so a map keeps its own order wherever it goes.

use rhai::{AST, ASTNode, Dynamic, Engine, Expr, Map, Position};

const OPERATOR: &str = "__written__";

struct Literal {
    /// Sorted, as a map has them.
    keys: Vec<String>,
    written: Vec<String>,
}

/// Every literal met so far, by its number.
#[derive(Default)]
pub struct KeyOrders(Vec<Literal>);

/// Text that was put into a script.
pub struct Insertion {
    line: usize,
    column: usize,
    length: usize,
}

/// Marks are negative, to keep clear of the tags that scripts set.
fn mark_of(number: usize) -> Option<i16> {
    Some(-1 - i16::try_from(number).ok()?)
}

impl KeyOrders {
    /// `code` with its literals numbered. `plain` is what it compiles to as it stands.
    pub fn number_literals(&mut self, code: &str, plain: &AST) -> (String, Vec<Insertion>) {
        let mut lines: Vec<String> = code.split('\n').map(String::from).collect();
        let mut insertions = Vec::new();
        // From the end, so that one insertion does not move the next.
        for ((line, column), literal) in literals_of(plain).into_iter().rev() {
            let number = self.0.len();
            self.0.push(literal);
            let Some(text) = lines.get_mut(line.wrapping_sub(1)) else {
                continue;
            };
            let Some((at, _)) = text.char_indices().nth(column.wrapping_sub(1)) else {
                continue;
            };
            // A sign would bind to the number instead.
            if text[at..].starts_with("#{") && !text[..at].trim_end().ends_with(['-', '!']) {
                let inserted = format!(" {number} {OPERATOR} ");
                text.insert_str(at, &inserted);
                insertions.push(Insertion {
                    line,
                    column,
                    length: inserted.len(),
                });
            }
        }
        insertions.reverse();
        (lines.join("\n"), insertions)
    }

    fn literal_of(&self, map: &Map, number: usize) -> Option<&Literal> {
        self.0.get(number).filter(|literal| {
            literal
                .keys
                .iter()
                .map(String::as_str)
                .eq(map.keys().map(|key| key.as_str()))
        })
    }

    /// Marks a map that that literal has just made.
    pub fn mark(&self, number: usize, made: &mut Dynamic) {
        if let Some(mut map) = made.write_lock::<Map>()
            && let Some(mark) = self.literal_of(&map, number).and(mark_of(number))
        {
            for value in map.values_mut().filter(|value| value.tag() <= 0) {
                value.set_tag(mark.into());
            }
        }
    }

    /// A map's keys as its own literal has them. Failing that, as any literal with just those keys
    /// has; else sorted.
    pub fn of(&self, map: &Map) -> Vec<String> {
        let marks = map
            .values()
            .filter_map(|value| usize::try_from(-1 - i64::from(value.tag())).ok());
        match marks
            .chain(0..self.0.len())
            .find_map(|number| self.literal_of(map, number))
        {
            Some(literal) => literal.written.clone(),
            None => map.keys().map(ToString::to_string).collect(),
        }
    }
}

/// Those with several keys, by line and column.
fn literals_of(ast: &AST) -> std::collections::BTreeMap<(usize, usize), Literal> {
    let mut found = std::collections::BTreeMap::new();
    ast.walk(&mut |nodes| {
        if let Some(ASTNode::Expr(Expr::Map(map, position))) = nodes.last()
            && map.0.len() > 1
        {
            let written = map.0.iter().map(|(key, _)| key.name.to_string()).collect();
            let keys = map.1.keys().map(ToString::to_string).collect();
            found.insert(
                (
                    position.line().unwrap_or(0),
                    position.position().unwrap_or(0),
                ),
                Literal { keys, written },
            );
        }
        true
    });
    found
}

/// The column in the script as it was written.
pub fn written_column(insertions: &[Insertion], position: Position) -> usize {
    let mut column = position.position().unwrap_or(1);
    for insertion in insertions
        .iter()
        .filter(|each| Some(each.line) == position.line())
    {
        if column > insertion.column {
            column = column
                .saturating_sub(insertion.length)
                .max(insertion.column);
        }
    }
    column
}

pub fn install(engine: &mut Engine, mark: impl Fn(usize, &mut Dynamic) + Send + Sync + 'static) {
    // Without the operator a numbered script would not compile, and the plain one would be used.
    let _ = engine.register_custom_operator(OPERATOR, u8::MAX);
    engine.register_fn(OPERATOR, move |number: i64, mut made: Dynamic| {
        mark(number as usize, &mut made);
        made
    });
}

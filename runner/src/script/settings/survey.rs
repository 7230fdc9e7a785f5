//! The settings that a script asks for, found without running it.

use super::declared::Declared;
use super::fit_group;
use crate::language::convert::to_value;
use crate::language::engine::base;
use crate::script::sources;
use rhai::{AST, ASTNode, Dynamic, Engine, Expr, FnCallExpr, Map, Module, Position, Scope, Stmt};
use std::collections::BTreeSet;
use std::path::Path;
use waitlab_core::Value;

/// Enough for any default, and an end to one that would loop.
const MAX_OPERATIONS: u64 = 100_000;

/// A setting whose kind is known only once the script runs: one that `arg` reads, or one whose
/// default is worked out.
pub struct Named {
    pub name: String,
    pub default: Option<Value>,
    pub help: String,
}

#[derive(Default)]
pub struct Survey {
    pub declared: Vec<Declared>,
    pub named: Vec<Named>,
    /// The options of `fit`, if the script takes them.
    pub of_fit: Vec<Declared>,
    /// Whether it calls `setting` or `fit_settings` at all.
    pub declares: bool,
    /// Whether it may read names that are not listed here.
    pub is_open: bool,
    /// Whether it reads the map `args`, of which nobody can tell what is used.
    pub reads_args: bool,
}

struct Surveyor {
    engine: Engine,
    seen: BTreeSet<String>,
    survey: Survey,
}

/// The comment at the end of that line, which is where a script that uses `arg` explains it.
fn comment_at(text: &str, position: Position) -> String {
    let line = text
        .lines()
        .nth(position.line().unwrap_or(1) - 1)
        .unwrap_or_default();
    line.split_once(" // ")
        .map_or("", |(_, comment)| comment.trim())
        .into()
}

impl Surveyor {
    /// The value of an expression that needs nothing of the script.
    fn constant(&self, expression: &Expr) -> Option<Dynamic> {
        let is_closed = expression.walk(&mut Vec::new(), &mut |nodes| match nodes.last() {
            Some(ASTNode::Expr(Expr::Variable(variable, ..))) => {
                variable.1 == "inf" && variable.0.is_none()
            }
            _ => true,
        });
        let alone = AST::new([Stmt::Expr(Box::new(expression.clone()))], Module::new());
        let mut scope = Scope::new();
        scope.push("inf", f64::INFINITY);
        is_closed.then(|| self.engine.eval_ast_with_scope(&mut scope, &alone).ok())?
    }

    /// A script that cannot be read or compiled is passed over: running it gives the error.
    fn read(&mut self, path: &str) {
        let identity = Path::new(path)
            .canonicalize()
            .map_or(path.into(), |path| path.display().to_string());
        let text = sources::read(path).unwrap_or_default();
        let Ok(ast) = self.engine.compile(sources::code_of(&text)) else {
            return;
        };
        if !self.seen.insert(identity) {
            return;
        }
        ast.walk(&mut |nodes| {
            match nodes.last() {
                Some(
                    ASTNode::Expr(Expr::FnCall(call, position))
                    | ASTNode::Stmt(Stmt::FnCall(call, position)),
                ) => {
                    let is_scripts_own = ast
                        .iter_functions()
                        .any(|own| own.name == call.name && own.params.len() == call.args.len());
                    if !is_scripts_own && !call.is_qualified() {
                        self.see_call(call, || comment_at(&text, *position));
                    }
                }
                Some(ASTNode::Expr(Expr::MethodCall(call, _))) => {
                    self.survey.is_open |= ["arg", "setting"].contains(&call.name.as_str())
                }
                Some(ASTNode::Expr(Expr::Variable(variable, ..))) => {
                    self.survey.reads_args |= variable.1 == "args"
                }
                Some(ASTNode::Stmt(Stmt::Import(import, _))) => match self.constant(&import.0) {
                    Some(name) => self.read(&sources::locate_module(Some(path), &name.to_string())),
                    None => self.survey.is_open = true,
                },
                _ => {}
            }
            true
        });
    }

    fn see_call(&mut self, call: &FnCallExpr, comment: impl Fn() -> String) {
        if !["setting", "fit_settings", "arg"].contains(&call.name.as_str()) {
            return;
        }
        let arguments: Vec<Option<Dynamic>> =
            call.args.iter().map(|each| self.constant(each)).collect();
        let argument = |place: usize| arguments.get(place)?.as_ref();
        let survey = &mut self.survey;
        survey.declares |= call.name != "arg";
        if call.name == "fit_settings" {
            let defaults = argument(0)
                .and_then(|map| map.clone().try_cast::<Map>())
                .unwrap_or_default();
            survey.of_fit = fit_group::all();
            for option in &mut survey.of_fit {
                option.default = defaults
                    .get(option.name.as_str())
                    .and_then(|value| to_value(value).ok())
                    .unwrap_or_default();
            }
            return;
        }
        let Some(name) = argument(0).map(Dynamic::to_string) else {
            survey.is_open = true;
            return;
        };
        if survey.own_names().any(|known| known == name) {
            return;
        }
        let default = argument(1).and_then(|value| to_value(value).ok());
        let help = argument(2).map_or_else(comment, Dynamic::to_string);
        let rules = match arguments.get(3) {
            Some(rules) => rules.clone().and_then(Dynamic::try_cast),
            None => (call.name == "setting").then(Map::new),
        };
        let declared = default
            .clone()
            .zip(rules)
            .and_then(|(default, rules)| Declared::new(&name, default, &help, &rules).ok());
        match declared {
            Some(declared) => survey.declared.push(declared),
            None => survey.named.push(Named {
                name,
                default,
                help,
            }),
        }
    }
}

impl Survey {
    /// Of that script, and those that it imports.
    pub fn of(path: &str) -> Self {
        let mut surveyor = Surveyor {
            engine: base(),
            seen: BTreeSet::new(),
            survey: Self::default(),
        };
        surveyor.engine.set_max_operations(MAX_OPERATIONS);
        surveyor.read(path);
        let mut survey = surveyor.survey;
        survey.is_open |= survey.reads_args;
        // A setting of the script's own takes the name from the option of `fit`.
        let own: Vec<String> = survey.own_names().map(String::from).collect();
        survey.of_fit.retain(|option| !own.contains(&option.name));
        survey
    }

    fn own_names(&self) -> impl Iterator<Item = &str> {
        let declared = self.declared.iter().map(|each| each.name.as_str());
        declared.chain(self.named.iter().map(|each| each.name.as_str()))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.own_names()
            .chain(self.of_fit.iter().map(|each| each.name.as_str()))
    }

    pub fn declaration(&self, name: &str) -> Option<&Declared> {
        self.declared
            .iter()
            .chain(&self.of_fit)
            .find(|each| each.name == name)
    }
}

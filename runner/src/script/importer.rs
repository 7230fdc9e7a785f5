//! Scripts that import other scripts.

use super::session::Session;
use super::sources::{locate_module, locked, read};
use crate::language::outcome::Outcome;
use rhai::{Engine, EvalAltResult, Module, ModuleResolver, Position, Scope, Shared};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

const MAX_IMPORT_DEPTH: usize = 100;

/// Resolves `import`. Each file runs once.
pub struct Importer {
    session: Arc<Session>,
    importing: Mutex<Vec<PathBuf>>,
    modules: Mutex<HashMap<PathBuf, Shared<Module>>>,
}

impl Importer {
    pub fn new(session: Arc<Session>) -> Self {
        Self {
            session,
            importing: Mutex::default(),
            modules: Mutex::default(),
        }
    }
}

impl ModuleResolver for Importer {
    fn resolve(
        &self,
        engine: &Engine,
        script: Option<&str>,
        path: &str,
        position: Position,
    ) -> Outcome<Shared<Module>> {
        let sources = &self.session.sources;
        let path = locate_module(script, path);
        let identity = Path::new(&path)
            .canonicalize()
            .unwrap_or(path.clone().into());
        if let Some(module) = locked(&self.modules).get(&identity) {
            return Ok(module.clone());
        }
        let fault =
            |message: String| Box::new(EvalAltResult::ErrorRuntime(message.into(), position));
        if locked(&self.importing).contains(&identity) {
            return Err(fault(format!(
                "{path} imports itself, directly or through other scripts"
            )));
        }
        if locked(&self.importing).len() >= MAX_IMPORT_DEPTH {
            return Err(fault(format!(
                "imports are nested more than {MAX_IMPORT_DEPTH} deep"
            )));
        }
        read(&path).map_err(|failure| fault(failure.to_string()))?;
        locked(&self.importing).push(identity.clone());
        let module = sources
            .compile(engine, &path)
            .and_then(|ast| Module::eval_ast_as_new(Scope::new(), &ast, engine));
        locked(&self.importing).pop();
        let module: Shared<Module> = module
            .map_err(|error| EvalAltResult::ErrorInModule(path, error, position))?
            .into();
        locked(&self.modules).insert(identity, module.clone());
        Ok(module)
    }
}

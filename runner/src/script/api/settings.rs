//! Reading what `--set` gave.

use super::context::{record, session};
use crate::failure::bad_input;
use crate::language::convert;
use crate::language::outcome::{Outcome, raise};
use crate::script::settings::Declared;
use rhai::plugin::*;
use rhai::{Dynamic, Map};

#[export_module]
pub mod functions {
    /// Declares a setting, and gives the value of `--set name=…` or else the default. A default
    /// such as "80%" makes it a share, and one such as "30min" a time. `--help` shows the help.
    #[rhai_fn(return_raw, volatile)]
    pub fn setting(
        context: NativeCallContext,
        name: &str,
        fallback: Dynamic,
        help: &str,
    ) -> Outcome<Dynamic> {
        setting_with_rules(context, name, fallback, help, Map::new())
    }

    /// The same with rules: `at_least`, `above`, `at_most`, `below`, `one_of`, and `kind` (number,
    /// whole, share, time, flag, text or any).
    #[rhai_fn(return_raw, volatile, name = "setting")]
    pub fn setting_with_rules(
        context: NativeCallContext,
        name: &str,
        fallback: Dynamic,
        help: &str,
        rules: Map,
    ) -> Outcome<Dynamic> {
        let default = convert::to_value(&fallback).map_err(raise)?;
        let declared = Declared::new(name, default, help, &rules).map_err(raise)?;
        let value = session(&context)?
            .settings
            .value_of(&declared)
            .map_err(raise)?;
        Ok(convert::to_dynamic(&value))
    }

    /// Declares every option of `waitlab fit` as a setting, and gives those that were set as a map
    /// for `fit` or `read_log`.
    #[rhai_fn(return_raw, volatile)]
    pub fn fit_settings(context: NativeCallContext) -> Outcome<Map> {
        fit_settings_over(context, Map::new())
    }

    /// The same, with defaults for some of them.
    #[rhai_fn(return_raw, volatile, name = "fit_settings")]
    pub fn fit_settings_over(context: NativeCallContext, defaults: Map) -> Outcome<Map> {
        let options = session(&context)?
            .settings
            .fit_options(record(&context, &defaults)?);
        Ok(convert::to_map(&options.map_err(raise)?))
    }

    /// The value given with `--set name=…`, or `fallback`. Unlike `setting` it has no help or
    /// rules.
    #[rhai_fn(return_raw, volatile)]
    pub fn arg(context: NativeCallContext, name: &str, fallback: Dynamic) -> Outcome<Dynamic> {
        let session = session(&context)?;
        let Some(given) = session.settings.argument(name) else {
            return Ok(fallback);
        };
        if given.as_number().is_some() || convert::number(&fallback).is_err() {
            return Ok(convert::to_dynamic(given));
        }
        let Some((number, doubt)) = session.settings.as_number(name, &given.to_string()) else {
            return Err(raise(bad_input!(
                "--set {name}={given}: give a number, such as {fallback}"
            )));
        };
        if let Some(doubt) = doubt {
            session.warn(doubt);
        }
        Ok(convert::to_dynamic(&number))
    }
}

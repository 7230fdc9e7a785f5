//! A plugin that offers three built-in models under other names, and one that panics.

use waitlab_core::{Declaration, Metrics, Model, Params, Result};

struct Renamed<M>(&'static str, M);

impl<M: Model> Model for Renamed<M> {
    fn declare(&self) -> Declaration {
        let mut declaration = self.1.declare();
        declaration.name = self.0.into();
        declaration
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        assert!(
            self.0 != "fragile" || params.count("servers")? != 3,
            "three is a crowd"
        );
        self.1.evaluate(params)
    }
}

waitlab_core::export_models!(
    Renamed("loaded_mmc", waitlab_classic::Mmc),
    Renamed("loaded_ggc", waitlab_classic::Ggc),
    Renamed("loaded_bounds", waitlab_bounds::PoolBounds),
    Renamed("fragile", waitlab_classic::Mmc),
);

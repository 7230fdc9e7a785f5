"""A workbench for queues whose servers are not alike.

>>> import waitlab
>>> waitlab.evaluate("mmc", arrival_rate=1, service_rate=2, servers=1)["mean_wait"]
0.5

`models()` lists the models and their parameters. Rates and times are in any one unit, and a fit's are in seconds.
"""

from ._data import backtest, fit, forecast
from ._errors import BadInput, Error, Failed, Infeasible, NoSuchFile, TooLarge, Unstable, WaitlabWarning
from ._findings import Findings, Prediction
from ._models import Model, Models, load_plugin, models
from ._native import VERSION
from ._progress import show_progress
from ._questions import evaluate, solve, sweep
from ._report import Report, Reproduction
from ._result import Answer, Result
from ._scripts import reproduce, run
from ._table import Table

__version__ = VERSION

__all__ = [
    "Answer",
    "BadInput",
    "Error",
    "Failed",
    "Findings",
    "Infeasible",
    "Model",
    "Models",
    "NoSuchFile",
    "Prediction",
    "Report",
    "Reproduction",
    "Result",
    "Table",
    "TooLarge",
    "Unstable",
    "WaitlabWarning",
    "backtest",
    "evaluate",
    "fit",
    "forecast",
    "load_plugin",
    "models",
    "reproduce",
    "run",
    "show_progress",
    "solve",
    "sweep",
]

# Tracebacks and help() then show the names that users import.
for _name in __all__:
    globals()[_name].__module__ = __name__

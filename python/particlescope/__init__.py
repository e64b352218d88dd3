"""Particlescope: a laboratory for sequential Monte Carlo."""

from ._analysis import compare, simulate
from ._check import CheckReport, check
from ._fields import Fields
from ._figure import Figure, figure
from ._history import History
from ._native import VERSION
from ._result import Exact, Result
from ._run import run, sweep
from ._show import show
from ._warnings import ParticlescopeWarning

__version__ = VERSION

__all__ = [
    "CheckReport",
    "Exact",
    "Fields",
    "Figure",
    "History",
    "ParticlescopeWarning",
    "Result",
    "check",
    "compare",
    "figure",
    "run",
    "show",
    "simulate",
    "sweep",
]

"""Two vehicles agree on a plan that neither gains by leaving, and each keeps a secret about what it prefers.

`negotiate`, `solve`, `verify` and `audit` are the tool's commands, on files or on a `World` and `Player`s
made in code. `Vehicle` is one side of a real job, as in firmware.
"""

from ._commands import audit, negotiate, solve, verify
from ._errors import Error, InputError, InputWarning
from ._inputs import Player, World
from ._native import VERSION
from ._results import Audit, Negotiation, Result, Solution, Verdict
from ._vehicle import Duty, Place, Vehicle

__version__: str = VERSION

__all__ = [
    "Audit",
    "Duty",
    "Error",
    "InputError",
    "InputWarning",
    "Negotiation",
    "Place",
    "Player",
    "Result",
    "Solution",
    "Vehicle",
    "Verdict",
    "World",
    "audit",
    "negotiate",
    "solve",
    "verify",
]

"""What the MILP can model. This loads no Pyomo, so that a case is refused before any work."""

from ucverify.features import INDEPENDENT_HOURS, POWER_SYSTEM, RAMPS, Support

MILP = Support("the MILP", *INDEPENDENT_HOURS, *RAMPS, *POWER_SYSTEM)

"""What the MILP can model. This loads no Pyomo, so that a case is refused before any work."""

from ucverify.features import Feature, Support

MILP = Support(
    "the MILP",
    Feature.QUADRATIC_FUEL,
    Feature.PIECEWISE_FUEL,
    Feature.START_COSTS,
    Feature.STOP_COSTS,
    Feature.MUST_RUN,
    Feature.RAMP_LIMITS,
    Feature.START_STOP_LIMITS,
    Feature.RESERVE,
    Feature.RENEWABLES,
    advice={Feature.FALLING_START_COSTS: "`check`, `solve` and the method lagrangian of `bound` accept them"},
)

"""HiGHS's options for each kind of solve. They change only the time; they were tuned on Kazarlis and pglib-uc."""

from ucverify.models.solver.highs import HighsOptions

_ALWAYS: HighsOptions = {
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 0,  # no strong branching
}

FOR_PROOFS: HighsOptions = {
    **_ALWAYS,
    "mip_abs_gap": 1e-4,
    "presolve_rule_off": 1 << 8 | 1 << 9 | 1 << 12,  # the rules that would substitute the size counts away
}

WITH_A_START: HighsOptions = {
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}
"""The searches for a first solution would take half of the time, and gain nothing."""

BELOW_A_CUTOFF: HighsOptions = {
    "mip_allow_restart": False,
    "mip_pool_soft_limit": 100,
    "mip_pool_age_limit": 10,
}
"""The regrets have already fixed most of what a restart would, and few cuts outlast their node."""

FOR_A_SMALL_MODEL: HighsOptions = {
    **WITH_A_START,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_effort": 0.0,
    "mip_pool_soft_limit": 1,
}
"""Its nodes are so cheap that branching beats both cuts and searches."""

FOR_SCHEDULES: HighsOptions = {
    **_ALWAYS,
    **WITH_A_START,
    "threads": 1,
    "mip_heuristic_run_rens": True,
    "mip_pool_soft_limit": 1,
    "mip_allow_restart": False,
    "mip_max_nodes": 10,
}
"""What the root does not find, a small tree seldom does."""

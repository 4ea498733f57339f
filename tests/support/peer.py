"""What Egret 0.6.2 found on the generated ramped fleet: its tight model on HiGHS, stopped after 100 s."""

from support import ROOT

PEER_SCHEDULE = ROOT / "tests" / "data" / "ramped70-egret.json"
PEER_COST = 3_938_222.88
PEER_BOUND = 3_936_952.12

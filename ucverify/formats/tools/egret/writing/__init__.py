"""A case as Egret's data. What Egret would take for another problem is refused."""

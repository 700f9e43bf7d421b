SWEEP: object  # a capsule that holds a SweepFunction of structs.pxd
FACTORS: object  # and one that holds a FactorFunction
LANE_WIDTH: int

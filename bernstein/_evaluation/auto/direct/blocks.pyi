KERNEL: object  # a capsule that holds the Kernel of structs.pxd
SWEEP: object  # and one that holds its SweepFunction

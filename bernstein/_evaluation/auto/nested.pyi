KERNEL: object  # a capsule that holds the Kernel of structs.pxd
HIGHEST_UNBLOCKED_DEGREE: int

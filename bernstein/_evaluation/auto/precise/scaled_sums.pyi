KERNEL: object  # a capsule that holds the Kernel of structs.pxd
STRICT: object
FOR_HARD_CURVES: object
SEARCH: object

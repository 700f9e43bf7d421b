KERNEL: object  # a capsule that holds the Kernel of structs.pxd

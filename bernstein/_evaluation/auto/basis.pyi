PRODUCTS: object  # a capsule that holds the Kernel of structs.pxd
SCHEME: object  # a capsule that holds the Kernel of structs.pxd

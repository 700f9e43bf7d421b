# Only Cython uses this module; stack.pxd declares what it offers.

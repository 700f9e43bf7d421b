# Only Cython uses this module; workspace.pxd declares what it offers.

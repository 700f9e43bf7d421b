from bernstein._core.pieces cimport Pieces
from bernstein._curves.caller cimport Caller


cdef class BernsteinForm:
    cdef readonly Pieces _pieces
    cdef readonly object _layout, _extrapolate
    cdef Caller caller
    cdef object __weakref__


cdef BernsteinForm derived(BernsteinForm model, Pieces pieces, str what, layout)


cdef inline Pieces pieces_of(BernsteinForm curve):
    if curve._pieces is None:
        raise TypeError(f"{type(curve).__name__}.__init__ has not been called")
    return curve._pieces

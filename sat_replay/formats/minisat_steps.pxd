import cython

cdef long long CHAIN, HEADER, HINTS, ID, KIND, LITERALS

@cython.final
cdef class Statements:
    cdef public dict inputs
    cdef public long long id
    cdef public Py_ssize_t used
    cdef bint _hol
    cdef Py_ssize_t _at
    cdef const unsigned char[::1] _data

    @cython.locals(body=cython.longlong[::1], out=cython.longlong[::1], end=Py_ssize_t, size=Py_ssize_t,
                   first=cython.longlong, number=cython.longlong, is_chain=bint, k=Py_ssize_t)
    cpdef chains(self, bytes data)

    @cython.locals(number=cython.longlong, byte=int, more=int, k=int)
    cdef long long _number(self) except? 0x7fffffffffffffff

import cython

cdef long long NOTHING, MARK
cdef long long DELETION, HEADER, HINTS, ID, KIND, LEMMA, LITERALS

@cython.final
cdef class Decoder:
    cdef public bint finished
    cdef public Py_ssize_t used
    cdef bint _opening, _binary, _hinted, _unsigned_ids
    cdef Py_ssize_t _lemmas, _at
    cdef const unsigned char[::1] _data
    cdef object _array
    cdef long long[::1] _out

    @cython.locals(end=Py_ssize_t, following=Py_ssize_t)
    cpdef steps(self, bytes data)

    @cython.locals(id=cython.longlong, before=Py_ssize_t, deletion=bint, middle=Py_ssize_t, end=Py_ssize_t)
    cdef Py_ssize_t _step(self, Py_ssize_t start) except -2

    @cython.locals(number=cython.longlong)
    cdef Py_ssize_t _list(self, Py_ssize_t end) except -2

    @cython.locals(at=Py_ssize_t, code=cython.longlong, shift=int, byte=cython.longlong)
    cdef long long _varint(self, bint plain) except? 0x7fffffffffffffff

    @cython.locals(at=Py_ssize_t, size=Py_ssize_t, first=Py_ssize_t, number=cython.longlong, sign=cython.longlong)
    cdef long long _decimal(self) except? 0x7fffffffffffffff

    @cython.locals(at=Py_ssize_t, size=Py_ssize_t, ended=bint)
    cdef Py_ssize_t _next_line(self) except -2

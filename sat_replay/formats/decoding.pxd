import cython

cdef long long CUT_OFF, DELETION_MARK
cdef int TAB, LF, CR, SPACE, MINUS, ZERO, NINE, LETTER_A, LETTER_C, LETTER_D, LETTER_S
cdef long long DELETION, HEADER, HINTS, ID, KIND, LEMMA, LINE, LITERALS

@cython.final
cdef class Decoder:
    cdef public bint finished, stuck
    cdef public Py_ssize_t used, line
    cdef bint _opening, _binary, _hinted, _unsigned_ids
    cdef Py_ssize_t _lemmas, _at, _line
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
    cdef inline long long _varint(self, bint signless) except? 0x7fffffffffffffff

    @cython.locals(at=Py_ssize_t, size=Py_ssize_t, first=Py_ssize_t, number=cython.longlong, sign=cython.longlong)
    cdef inline long long _decimal(self) except? 0x7fffffffffffffff

    @cython.locals(size=Py_ssize_t, byte=int)
    cdef inline int _skip_space(self) except -1

    cdef int _skip_to_step(self) except -1

    cdef bint _is_remark(self) except -1

    @cython.locals(size=Py_ssize_t, byte=int)
    cdef int _skip_remark(self) except -1

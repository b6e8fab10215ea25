import cython

cdef long long CLAUSE, CUBE, UNMARKED, NO_STEP, MOST_DIGITS, SPACE, MINUS, DIGIT_0, DIGIT_9

@cython.final
cdef class Decoder:
    cdef public long long offset, last_empty
    cdef public object ids
    cdef public bytearray kinds
    cdef bint _binary, _typed
    cdef bytes _zero, _data
    cdef const unsigned char[::1] _bytes
    cdef Py_ssize_t _zero_length, _at, _loaded
    cdef long long _last_id
    cdef object _offsets, _parents, _parent_starts, _wanted
    cdef dict _places

    @cython.locals(used=Py_ssize_t, last_zero=Py_ssize_t,
                   id=cython.longlong, kind=int, middle=Py_ssize_t, end=Py_ssize_t)
    cpdef Py_ssize_t index(self, bytes data, long long base) except -1
    cdef _add(self, long long id, int kind)

    @cython.locals(ids="const long long[::1]", parents="const long long[::1]", starts="const long long[::1]",
                   new_places="long long[::1]", needed=bytearray, place=Py_ssize_t, k=Py_ssize_t,
                   parent=Py_ssize_t, count=Py_ssize_t, total=Py_ssize_t)
    cpdef select(self, roots)
    @cython.locals(ids="const long long[::1]", parents="const long long[::1]", starts="const long long[::1]",
                   needed=bytearray, pending=list, place=Py_ssize_t, k=Py_ssize_t)
    cdef _needed(self, roots)
    @cython.locals(place=cython.longlong)
    cdef Py_ssize_t _place(self, const long long[::1] ids, long long id, Py_ssize_t near) except -2

    @cython.locals(literals="int[::1]", count=Py_ssize_t, before=Py_ssize_t, offset=cython.longlong,
                   end=Py_ssize_t, literal=cython.longlong)
    cpdef load(self, bytes data, long long base, steps)

    @cython.locals(id=cython.longlong)
    cdef long long _id(self) except 0
    @cython.locals(mark=cython.longlong)
    cdef int _kind(self) except -1
    @cython.locals(code=cython.longlong, literal=cython.longlong)
    cdef inline long long _literal(self) except 0
    cdef inline bint _has_number_before(self, Py_ssize_t end) except -1
    cdef inline void _skip_spaces(self) except *
    @cython.locals(number=cython.longlong, shift=int, byte=cython.longlong)
    cdef inline long long _varint(self) except? 0x7fffffffffffffff
    @cython.locals(start=Py_ssize_t, first=Py_ssize_t, at=Py_ssize_t, number=cython.longlong)
    cdef inline long long _decimal(self) except? 0x7fffffffffffffff

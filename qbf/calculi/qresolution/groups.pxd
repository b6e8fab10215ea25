import cython

cdef long long WINDOW

@cython.final
cdef class Grouper:
    cdef public list members
    cdef dict _numbers
    cdef list _variables
    cdef object _tables
    cdef int[::1] _slots
    cdef long long[::1] _masks
    cdef Py_ssize_t _offset, _first_merged_slot

    cdef int _set_slots(self, Py_ssize_t variable, int place) except -1
    @cython.locals(numbers="const int[::1]", windows=list, k=Py_ssize_t, slot=Py_ssize_t,
                   window=Py_ssize_t, bit=cython.longlong)
    cpdef list groups(self, moves)
    @cython.locals(mask=cython.longlong, first=Py_ssize_t, k=int)
    cdef _take_group(self, long long window)
    @cython.locals(slot=Py_ssize_t)
    cdef inline Py_ssize_t _slot(self, Py_ssize_t move) except -1
    cdef _move(self, Py_ssize_t slot)

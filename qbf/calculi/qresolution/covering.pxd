import cython

cdef int END

@cython.final
cdef class Coverer:
    cdef public object cover
    cdef public list unsatisfied
    cdef int[::1] _literals, _starts, _cover, _first, _next, _last_in
    cdef const int[::1] _cube
    cdef Py_ssize_t _offset
    cdef int _number

    @cython.locals(k=Py_ssize_t, lost=list, entry=Py_ssize_t, watcher=int)
    cpdef list advance(self, const int[::1] cube)
    @cython.locals(k=Py_ssize_t, entry=Py_ssize_t)
    cdef bint _watch(self, int position) except -1
    @cython.locals(k=Py_ssize_t)
    cpdef list watched(self, const int[::1] literals)

@cython.locals(position=int)
cpdef set segments_of(list positions, int length)

@cython.locals(literals=list, rows=list, row=bytearray, row_of="int[::1]", cube="const int[::1]",
               offset=Py_ssize_t, number=Py_ssize_t, k=Py_ssize_t, entry=Py_ssize_t)
cpdef dict occurrences(cubes, tables)

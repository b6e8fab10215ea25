import cython

cdef int NO_LEVEL

@cython.final
cdef class Resolver:
    cdef public Py_ssize_t size
    cdef public list clashing
    cdef const int[::1] _stated
    cdef int[::1] _level, _is_opponents, _members, _place, _counted, _kept, _out
    cdef object _member_array, _kept_array, _out_array
    cdef list _kept_starts
    cdef Py_ssize_t _offset, _at_top, _dropped
    cdef int _sign, _top, _calls

    @cython.locals(k=Py_ssize_t, literal=int)
    cpdef bint start(self, const int[::1] literals) except -1
    cpdef start_from(self, Py_ssize_t line)
    cpdef inline bint holds(self, int literal) except -1
    @cython.locals(found=Py_ssize_t, k=Py_ssize_t, literal=int, entry=Py_ssize_t)
    cpdef bint is_within_stated(self, Py_ssize_t start, Py_ssize_t end) except -1
    @cython.locals(k=Py_ssize_t)
    cpdef moves(self)
    cdef inline bint _is_known(self, int literal) except -1
    cdef int _set_level(self, int variable, int level) except -1
    @cython.locals(level=int)
    cdef inline int _level_of(self, int literal) except -1
    @cython.locals(k=Py_ssize_t)
    cdef int _clear(self) except -1
    cdef inline int _add(self, int literal) except -1
    cdef inline int _count_towards_top(self, int level) except -1
    @cython.locals(place=int, last=int)
    cdef inline int _remove(self, int literal) except -1

    @cython.locals(start=Py_ssize_t, k=Py_ssize_t)
    cpdef Py_ssize_t keep(self) except -1
    @cython.locals(start=Py_ssize_t, end=Py_ssize_t, k=Py_ssize_t)
    cdef int _add_kept(self, Py_ssize_t line) except -1

    @cython.locals(start=Py_ssize_t, end=Py_ssize_t, k=Py_ssize_t, clashes=list)
    cpdef find_pivot(self, Py_ssize_t line)
    @cython.locals(literal=int)
    cdef _best_pivot(self, list clashes, set theirs)
    @cython.locals(level=int)
    cpdef bint may_merge(self, int variable, int pivot) except -1
    cpdef bint resolve(self, Py_ssize_t line, int pivot) except -1
    @cython.locals(k=Py_ssize_t, staying=Py_ssize_t, literal=int)
    cpdef bint reduce(self) except -1
    @cython.locals(first=int, k=Py_ssize_t, by_level=dict)
    cpdef list dropped(self)

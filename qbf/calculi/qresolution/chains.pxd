import cython

cdef Py_ssize_t NO_STEP, BETWEEN_TIME_CHECKS

@cython.locals(parents="const long long[::1]", starts="const long long[::1]", uses="long long[::1]",
               pending=list, place=Py_ssize_t, k=Py_ssize_t)
cpdef count_uses(steps, roots)

@cython.locals(parents="const long long[::1]", starts="const long long[::1]", count=Py_ssize_t,
               place=Py_ssize_t, k=Py_ssize_t)
cpdef bint parents_come_first(steps) except -1

@cython.final
cdef class Checker:
    cdef public object resolver
    cdef public list chains
    cdef object _formula, _steps, _verdict, _leaves, _claims
    cdef const long long[::1] _parents, _parent_starts, _literal_starts, _uses
    cdef const unsigned char[::1] _stated
    cdef long long[::1] _line_of
    cdef Py_ssize_t _current, _first
    cdef list _pivots, _others
    cdef bint _is_propositional

    @cython.locals(start=Py_ssize_t, end=Py_ssize_t)
    cpdef check(self, Py_ssize_t place)
    cpdef finish(self)
    cpdef Py_ssize_t line_of(self, Py_ssize_t place) except -1
    @cython.locals(first=Py_ssize_t, second=Py_ssize_t, from_second=bint, k=Py_ssize_t, swapped=bint)
    cdef _derive(self, Py_ssize_t place, Py_ssize_t start, Py_ssize_t end)
    cdef inline bint _can_continue(self, Py_ssize_t parent) except -1
    cdef _restart(self, line)
    cdef _begin_chain(self, line)
    cdef bint _resolve(self, other, Py_ssize_t parent) except -1
    cdef _keep_one_parent(self, Py_ssize_t place, Py_ssize_t index, other, bint swapped)

import cython

cdef long long CHAIN, DELETION, HEADER, HINTS, ID, KIND, LITERALS

@cython.final
cdef class Proved:
    cdef tuple codes
    cdef list reasons
    cdef object theorem, reason
    cdef long long id, unit

@cython.final
cdef class ClauseDatabase:
    cdef public dict proved, unproved
    cdef public object meanings
    cdef public set recent
    cdef public Py_ssize_t steps
    cdef object _clauses, _premise, _UNIT
    cdef dict _codes
    cdef list _cached, _cached_codes
    cdef long long[::1] _false_at, _literals
    cdef long long _time, _mask

    @cython.locals(first=Py_ssize_t, middle=Py_ssize_t, end=Py_ssize_t, codes=tuple)
    cpdef Py_ssize_t replay(self, const long long[::1] block, Py_ssize_t start) except -1

    @cython.locals(reasons=list, k=Py_ssize_t, clause=Proved, variable=cython.longlong)
    cdef chain(self, const long long[::1] numbers, Py_ssize_t pivots, Py_ssize_t first, Py_ssize_t end)

    @cython.locals(now=cython.longlong, trail=list, code=Py_ssize_t, k=Py_ssize_t, clause=Proved)
    cpdef propagate(self, tuple codes, const long long[::1] hints, Py_ssize_t first, Py_ssize_t end)

    @cython.locals(earlier=list, k=Py_ssize_t, given=cython.longlong)
    cdef _give(self, Proved clause, long long unit, long long literal)

    @cython.locals(clause=Proved)
    cdef Proved _get(self, long long id)

    @cython.locals(clause=Proved)
    cdef Proved _put(self, long long id, tuple codes, theorem)

    @cython.locals(code=Py_ssize_t)
    cpdef list literals(self, long long id)

    cdef _keep(self, id, tuple codes, theorem)

    @cython.locals(k=Py_ssize_t, id=object)
    cdef _delete(self, const long long[::1] ids, Py_ssize_t first, Py_ssize_t end)

    @cython.locals(codes=list, k=Py_ssize_t)
    cdef tuple _clause(self, const long long[::1] numbers, Py_ssize_t first, Py_ssize_t end)

    @cython.locals(code=object, place=Py_ssize_t)
    cdef _code(self, long long literal)

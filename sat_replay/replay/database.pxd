import cython

cdef long long LEMMA, CHAIN, DELETION

@cython.final
cdef class Proved:
    cdef tuple codes
    cdef dict reasons
    cdef object theorem, reason
    cdef long long unit

@cython.final
cdef class ClauseDatabase:
    cdef public dict proved, unproved
    cdef public object meanings
    cdef public set recent
    cdef public Py_ssize_t steps
    cdef object _clauses, _premise
    cdef dict _codes
    cdef list _literals
    cdef long long[::1] _false_at
    cdef long long _time

    @cython.locals(first=Py_ssize_t, middle=Py_ssize_t, end=Py_ssize_t, codes=tuple)
    cpdef Py_ssize_t replay(self, const long long[::1] block, Py_ssize_t start) except -1

    @cython.locals(reasons=list, k=Py_ssize_t, clause=Proved, variable=cython.longlong)
    cdef CHAIN(self, const long long[::1] numbers, Py_ssize_t pivots, Py_ssize_t first, Py_ssize_t end)

    @cython.locals(now=cython.longlong, trail=list, code=Py_ssize_t, k=Py_ssize_t, clause=Proved)
    cpdef RUP(self, tuple codes, const long long[::1] hints, Py_ssize_t first, Py_ssize_t end)

    cdef _give(self, Proved clause, long long unit, literal)

    @cython.locals(clause=Proved)
    cdef Proved _get(self, id)

    cdef _keep(self, id, tuple codes, theorem)

    @cython.locals(k=Py_ssize_t, id=object)
    cdef _delete(self, const long long[::1] ids, Py_ssize_t first, Py_ssize_t end)

    @cython.locals(codes=list, k=Py_ssize_t)
    cdef tuple _clause(self, const long long[::1] numbers, Py_ssize_t first, Py_ssize_t end)

    cdef _code(self, literal)

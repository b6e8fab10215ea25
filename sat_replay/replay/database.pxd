import cython

cdef long long CHAIN, DELETION, HEADER, HINTS, ID, KIND, LITERALS

@cython.final
@cython.no_gc
cdef class Proved:
    cdef long long id
    cdef Py_ssize_t first, end, unit
    cdef object theorem

@cython.final
cdef class ClauseDatabase:
    cdef public dict proved, unproved
    cdef public object meanings
    cdef public set recent
    cdef public bint doubtful, forgiving
    cdef public long long absent
    cdef bint _all_steps
    cdef long long _last_id
    cdef object _id_ranges, _clauses, _premise, _UNIT
    cdef dict _codes
    cdef list _cached, _reasons
    cdef long long[::1] _false_at, _literals
    cdef int[::1] _cached_codes, _staged, _pool
    cdef long long _time, _mask
    cdef Py_ssize_t _staged_count, _pool_used, _codes_before

    @cython.locals(first=Py_ssize_t, middle=Py_ssize_t, end=Py_ssize_t)
    cpdef Py_ssize_t replay(self, const long long[::1] block, Py_ssize_t start) except -1

    @cython.locals(now=cython.longlong, reasons=list, opening=Proved, clause=Proved, k=Py_ssize_t,
                   at=Py_ssize_t, count=Py_ssize_t, pivot=int, unit=Py_ssize_t, code=int, occurrences=int)
    cdef _chain(self, const long long[::1] numbers, Py_ssize_t pivots, Py_ssize_t first, Py_ssize_t end)

    @cython.locals(k=Py_ssize_t)
    cdef _assume_false(self, const long long[::1] numbers, Py_ssize_t first, Py_ssize_t end)

    cdef inline int _stage(self, int code) except -1

    @cython.locals(clauses=list, trail=list, k=Py_ssize_t, conflict=Py_ssize_t, clause=Proved)
    cdef _propagate(self, const long long[::1] hints, Py_ssize_t first, Py_ssize_t end)

    @cython.locals(now=cython.longlong, k=Py_ssize_t, at=Py_ssize_t, clause=Proved, unit=Py_ssize_t, not_false=int)
    cdef Py_ssize_t _find_units(self, list clauses) except -2

    @cython.locals(first=Py_ssize_t, at=Py_ssize_t)
    cdef Py_ssize_t _likely_unit(self, Proved clause) except -2

    cdef inline _reason(self, Proved clause, Py_ssize_t at)

    @cython.locals(clause=Proved)
    cdef inline Proved _get(self, long long id)

    @cython.locals(clause=Proved, distinct=dict, at=Py_ssize_t)
    cdef Proved _store(self, long long id, literals, theorem)

    @cython.locals(clause=Proved, k=Py_ssize_t)
    cdef _keep(self, long long id, theorem)

    @cython.locals(clause=Proved)
    cdef Proved _enter(self, long long id, Py_ssize_t length, theorem)

    @cython.locals(clause=Proved, codes=cython.int[::1], reasons=list, used=Py_ssize_t, first=Py_ssize_t, at=Py_ssize_t)
    cdef _compact(self, Py_ssize_t room)

    @cython.locals(k=Py_ssize_t, at=Py_ssize_t, clause=Proved, id=object, absent_before=cython.longlong)
    cdef bint _delete(self, const long long[::1] ids, Py_ssize_t first, Py_ssize_t end) except -1

    cdef _note_id(self, long long id)

    @cython.locals(code=int)
    cdef int _code(self, long long literal) except -1

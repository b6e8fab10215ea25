import cython

cdef long long DELETION, HEADER, HINTS, ID, KIND, LEMMA, LITERALS
cdef int ASSUMED, TAKEN
cdef long long _HASH_MASK

@cython.final
cdef class Propagator:
    cdef public int count, length, conflict
    cdef public list core, unit_lemmas
    cdef public dict numbers
    cdef bint _eager
    cdef dict _codes
    cdef list _events
    cdef long long[::1] _names
    cdef int[::1] _latest, _older, _length_before, _offset, _cached_codes
    cdef int[::1] _literals, _start, _in_core, _active, _false, _seen, _assumed, _units, _trail
    cdef int[::1] _watches, _base, _size, _room
    cdef int _time, _unit_count, _free

    @cython.locals(code=int, variable=cython.longlong)
    cdef int _code(self, long long literal) except -1
    @cython.locals(at=int, k=Py_ssize_t, code=int)
    cdef int _stage(self, const long long[::1] numbers, Py_ssize_t first, Py_ssize_t end) except -1
    @cython.locals(total=cython.longlong, mixed=cython.longlong, k=int)
    cdef long long _hash(self, int first, int end) except? 0x7fffffffffffffff
    @cython.locals(key=Py_ssize_t)
    cdef int _enter(self, int clause) except -1
    @cython.locals(clause=int)
    cdef _grow(self)
    @cython.locals(stop=int, clause=int, start=int, open_=int, k=int)
    cpdef int add(self, const long long[::1] numbers, Py_ssize_t first, Py_ssize_t end) except -1
    @cython.locals(start=int, stop=int, clause=int, newer=int, same=bint, k=int, key=Py_ssize_t)
    cpdef int find(self, const long long[::1] numbers, Py_ssize_t first, Py_ssize_t end, bint take) except -1
    @cython.locals(k=int)
    cpdef list literals(self, int clause)
    @cython.locals(k=int)
    cpdef list falsified(self, int start)
    cpdef is_active(self, int clause)
    @cython.locals(start=int)
    cdef _is_reason(self, int clause)
    cpdef in_core(self, int clause)
    @cython.locals(start=int, core=int)
    cpdef watch(self, int clause)
    @cython.locals(start=int, k=int, watchers=int, at=int, last=int)
    cpdef unwatch(self, int clause)
    @cython.locals(size=int, room=int, k=int, at=int)
    cdef inline int _push(self, int watchers, int clause, int blocker) except -1
    cdef inline int _falsify(self, int code, int reason) except -1
    @cython.locals(k=int)
    cpdef backtrack(self, int length)
    @cython.locals(in_core=int, in_others=int, conflict=int)
    cdef int _propagate(self, int start) except -1
    @cython.locals(at=Py_ssize_t, kept=Py_ssize_t, end=Py_ssize_t, conflict=int, clause=int, blocker=int,
                   start=Py_ssize_t, k=Py_ssize_t, stop=Py_ssize_t, other=int)
    cdef int _visit(self, int code, int core) except -1
    @cython.locals(left=list, clause=int, unit=int, open_=int, k=int)
    cdef int _follow(self, list given) except -1
    @cython.locals(length=int, start=int, stop=int, k=int, code=int, conflict=int)
    cpdef refute(self, const long long[::1] numbers, Py_ssize_t first, Py_ssize_t end, list given)
    @cython.locals(reasons=list, marked=list, clause=int, at=int, k=int, code=int)
    cpdef list hints(self, int conflict, int length)
    @cython.locals(code=int)
    cpdef postpone(self, false_literal)
    @cython.locals(hints=list, reason=int, k=int)
    cdef _derive_unit(self, int code)
    @cython.locals(at=int)
    cdef _retract(self, int length)
    cdef int _unit(self, int code) except -1
    cpdef int use(self, int clause) except -1
    @cython.locals(first=Py_ssize_t, length=Py_ssize_t, conflict=int)
    cpdef int add_all(self, const long long[::1] numbers, list lengths) except -1
    @cython.locals(length=int, end=Py_ssize_t, stop=Py_ssize_t, k=Py_ssize_t, clause=int)
    cpdef Py_ssize_t forward(self, const long long[::1] block, Py_ssize_t start, bint witnesses) except -1
    @cython.locals(clause=int)
    cpdef int backward(self, bint every) except -1
    cpdef int offset(self, int clause) except? -1

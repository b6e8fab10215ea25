import cython

cdef long long KIND, ID, LITERALS, HINTS, HEADER, LEMMA, CHAIN, DELETION, INPUT, _CACHE_MASK

@cython.locals(end=Py_ssize_t)
cdef inline Py_ssize_t step_end(const long long[::1] block, Py_ssize_t start) except -1

@cython.locals(start=Py_ssize_t, count=Py_ssize_t, last=Py_ssize_t, has_witnesses=bint, k=Py_ssize_t,
               kind=cython.longlong, first=Py_ssize_t)
cpdef tuple survey(const long long[::1] block)

@cython.final
cdef class _Trimmer:
    cdef const long long[::1] _block
    cdef long long[::1] _cached, _hints, _out
    cdef set _needed
    cdef object result
    cdef Py_ssize_t front

    @cython.locals(id=cython.longlong, literals=Py_ssize_t, hints=Py_ssize_t, k=Py_ssize_t)
    cdef keep(self, Py_ssize_t start)
    @cython.locals(count=Py_ssize_t, wanted=bint, end=Py_ssize_t, k=Py_ssize_t, hint=cython.longlong)
    cdef Py_ssize_t _gather_hints(self, Py_ssize_t start) except -1
    @cython.locals(spent=Py_ssize_t, is_chain=bint, k=Py_ssize_t, hint=cython.longlong)
    cdef _write_deletion(self, Py_ssize_t start, Py_ssize_t hints)

@cython.locals(starts=list, start=Py_ssize_t, trimmer=_Trimmer)
cpdef trim(const long long[::1] block, set needed)

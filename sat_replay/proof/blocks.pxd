import cython

cdef long long LEMMA, CHAIN, DELETION, INPUT

@cython.locals(start=Py_ssize_t, count=Py_ssize_t, last=Py_ssize_t, has_witnesses=bint, k=Py_ssize_t,
               kind=cython.longlong, n=Py_ssize_t, m=Py_ssize_t)
cpdef tuple survey(const long long[::1] block)

@cython.locals(starts=list, hints=cython.longlong[::1], known=cython.longlong[::1], hint=cython.longlong,
               count=Py_ssize_t, longest=Py_ssize_t, start=Py_ssize_t, out=cython.longlong[::1], free=Py_ssize_t,
               n=Py_ssize_t, m=Py_ssize_t, first=Py_ssize_t, k=Py_ssize_t, keep=bint, spent=Py_ssize_t)
cpdef trim(const long long[::1] block, set needed)

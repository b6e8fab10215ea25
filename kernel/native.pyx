# cython: auto_pickle=False
"""The native store. `kernel/plain/` is its specification, and says what each name means.

These invariants hold whenever Python code can run. That is at any allocation of a Python
container, at any release of a reference, and in `_count_step`.

1. A node (a type or a term) is made only by `_make`, and a theorem only by `_infer`. Their classes
   have no other constructor, no subclass and no field that Python can set.
2. A node owns a reference to each of its parts, and those never change. So a part lives at least as
   long as the whole, and a walk may borrow the parts of a term that its caller holds.
3. Each node is listed, once, until it dies: as its second part's `parent` if that was vacant, and
   otherwise in the table. No two that are listed have one class and equal parts.
4. A term is well typed, and a theorem's hypotheses are a tuple of distinct terms.
5. A walk or a set keeps its state to itself. So it may be interrupted by other uses of the store.

Nodes and members are counted, and each has memory of its own, so those counters cannot wrap. A
height stops at TALL, and a count of steps only says when to take a break.
"""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Realloc
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF, Py_XDECREF, Py_XINCREF
from cpython.tuple cimport PyTuple_GET_ITEM, PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport uint32_t, uint64_t

cdef extern from "Python.h":
    """
    static void close_class(PyObject *class, newfunc constructor, destructor free) {
        PyTypeObject *type = (PyTypeObject *)class;
        type->tp_new = constructor;
        type->tp_dealloc = free;
        type->tp_vectorcall = NULL;
        type->tp_flags = (type->tp_flags & ~Py_TPFLAGS_BASETYPE) | Py_TPFLAGS_IMMUTABLETYPE;
    }
    """
    ctypedef object (*newfunc)(PyTypeObject *, PyObject *, PyObject *)
    ctypedef void (*destructor)(PyObject *) noexcept
    void close_class(object, newfunc, destructor)
    void PyObject_ClearWeakRefs(PyObject *)
    void PyObject_Free(void *)
    void PyObject_GC_UnTrack(void *)
    object PyType_GenericAlloc(PyTypeObject *, Py_ssize_t)  # zeroed, and runs no Python code
    int PyUnicode_Compare(PyObject *, PyObject *)
    Py_ssize_t Py_REFCNT(PyObject *)
    PyTypeObject *Py_TYPE(PyObject *)

# These are C variables, which nothing outside can rebind.
cdef object RuleError, let_python_run, printed
cdef list observers
from kernel.errors import RuleError
from kernel.hooks import let_python_run, observers, printed

cdef enum:
    BETWEEN_BREAKS = 0x1000  # steps of loops, after which Python gets a turn
    TALL = 100  # C's stack is safe below this height
    FEW = 64  # as `_FEW` in kernel/plain/binding.py

cdef size_t steps = 0  # of all loops together, since a rule may run many short ones


cdef inline int _count_step() except -1:
    """Now and then let Python handle Ctrl-C, timers and other threads."""
    global steps
    steps += 1
    if steps % BETWEEN_BREAKS == 0:
        let_python_run()
    return 0


cdef class Sealed:
    """An immutable value that is equal only to itself."""

    cdef object __weakref__

    def __setattr__(self, name, value):
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __delattr__(self, name):
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __reduce_ex__(self, protocol):
        raise TypeError(f"a {type(self).__name__} cannot be pickled: loading would skip its checks")

    def __copy__(self):
        return self

    def __deepcopy__(self, memo):
        return self

    def __repr__(self):
        return printed(self)


# Hash-consing


cdef class Node(Sealed):
    """A type or a term. Only one lives for each class and parts, so equality is identity."""

    cdef PyObject *first  # a name, a domain, a function or a bound variable
    cdef PyObject *second  # a type, a codomain, an argument, a body, or NULL
    cdef PyObject *parent  # NULL, or a node whose second part this is. Most parts have only one
    cdef PyObject *next  # in its bucket of the table, or on the list of the dead
    cdef uint32_t hash
    cdef unsigned char binds, had_more_parents
    cdef unsigned char height  # of an application, or TALL if it is that or more, or if it binds


cdef size_t table_size = 1 << 12, table_count = 0  # the size is a power of two
cdef PyObject **table = <PyObject **>PyMem_Calloc(table_size, sizeof(PyObject *))
if table == NULL:
    raise MemoryError


cdef inline bint _is_named(PyTypeObject *kind) noexcept:
    return kind in (<PyTypeObject *>Var, <PyTypeObject *>Const, <PyTypeObject *>BaseType)


cdef inline uint32_t _mixed(uint64_t first, uint64_t second) noexcept:
    cdef uint64_t bits = first * 0x9E3779B97F4A7C15ULL + second
    return ((bits ^ bits >> 32) * 0xD6E8FEB86659FD93ULL) >> 32


cdef inline uint32_t _hash(type kind, first, PyObject *second) except? 0:
    if _is_named(<PyTypeObject *>kind):
        return _mixed(hash(first), <size_t>second)
    return _mixed(<size_t><PyObject *>first, <size_t>second)


cdef inline bint _matches(PyObject *node, type kind, first, PyObject *second) noexcept:
    if not _is(node, kind) or (<Node>node).second != second:
        return False
    if _is_named(<PyTypeObject *>kind):
        return PyUnicode_Compare((<Node>node).first, <PyObject *>first) == 0
    return (<Node>node).first == <PyObject *>first


cdef inline PyObject *_find(type kind, first, PyObject *second, uint32_t hash) noexcept:
    """Return the node of this class and parts, or NULL.

    The table is far out of the processor's cache, so the second part's `parent` is tried first.
    """
    cdef PyObject *node
    if second != NULL:
        node = (<Node>second).parent
        if node != NULL and _matches(node, kind, first, second):
            return node
        if not (<Node>second).had_more_parents:
            return NULL
    node = table[hash & (table_size - 1)]
    while node != NULL and not ((<Node>node).hash == hash and _matches(node, kind, first, second)):
        node = (<Node>node).next
    return node


cdef Node _make(type kind, first, PyObject *second, PyObject *term_type, bint binds):
    """Find or make the node of this class and parts. No Python code runs between the two."""
    cdef uint32_t hash = _hash(kind, first, second)
    cdef PyObject *found = _find(kind, first, second, hash)
    if found != NULL:
        return <Node>found
    if 2 * table_count >= table_size:
        _grow()
    cdef Node node = <Node>PyType_GenericAlloc(<PyTypeObject *>kind, 0)
    node.first, node.second, node.hash, node.binds = <PyObject *>first, second, hash, binds
    if binds:
        node.height = TALL
    elif kind is App:
        node.height = min(TALL, 1 + max((<Node>first).height, (<Node>second).height))
    Py_INCREF(first)
    Py_XINCREF(second)
    if term_type != NULL:
        (<Term>node).term_type = term_type
        Py_XINCREF(term_type)
    _link(<PyObject *>node)
    return node


cdef void _link(PyObject *node) noexcept:
    """List a new node, as invariant 3 says."""
    global table_count
    cdef PyObject *second = (<Node>node).second
    cdef PyObject **bucket = &table[(<Node>node).hash & (table_size - 1)]
    if second != NULL:
        if (<Node>second).parent == NULL:
            (<Node>second).parent = node
            return
        (<Node>second).had_more_parents = True
    (<Node>node).next, bucket[0] = bucket[0], node
    table_count += 1


cdef int _grow() except -1:
    """Move all nodes into a table of four times the size."""
    global table, table_size
    cdef size_t size = 4 * table_size, bucket
    cdef PyObject **larger = <PyObject **>PyMem_Calloc(size, sizeof(PyObject *))
    cdef PyObject *node
    if larger == NULL:
        raise MemoryError
    for bucket in range(table_size):
        while table[bucket] != NULL:
            node = table[bucket]
            table[bucket] = (<Node>node).next
            (<Node>node).next = larger[(<Node>node).hash & (size - 1)]
            larger[(<Node>node).hash & (size - 1)] = node
    PyMem_Free(table)
    table, table_size = larger, size
    return 0


cdef void _unlink(PyObject *node) noexcept:
    """Take a dying node from where `_link` listed it."""
    global table_count
    cdef PyObject *second = (<Node>node).second
    cdef PyObject **link = &table[(<Node>node).hash & (table_size - 1)]
    if second != NULL and (<Node>second).parent == node:
        (<Node>second).parent = NULL
        return
    while link[0] != node:
        link = &(<Node>link[0]).next
    link[0] = (<Node>node).next
    table_count -= 1


cdef PyObject *dead = NULL  # nodes that nothing can reach, and that still own their parts
cdef bint freeing = False


cdef void _free_node(PyObject *node) noexcept:
    """Free a node. Parts that die with it join the list `dead`, so that nothing recurses.

    This replaces `__dealloc__`, during which Cython lets a weak reference revive an object.
    """
    global dead, freeing
    _unlink(node)
    PyObject_ClearWeakRefs(node)  # from here on Python code can run, but cannot reach the node
    (<Node>node).next, dead = dead, node
    if freeing:
        return
    freeing = True
    while dead != NULL:
        node = dead
        dead = (<Node>node).next
        if not (_is(node, BaseType) or _is(node, FunctionType)):
            Py_XDECREF((<Term>node).variables)
            Py_XDECREF((<Term>node).term_type)
        Py_XDECREF((<Node>node).first)
        Py_XDECREF((<Node>node).second)
        PyObject_Free(node)
    freeing = False


# Types


cdef class Type(Node):
    """A type. It denotes a non-empty set."""


@cython.final
cdef class BaseType(Type):
    """BaseType(name)\n--\n\nA type known by its name. All but `bool` are type variables."""

    __match_args__ = ("name",)

    @property
    def name(self):
        return <object>self.first


@cython.final
cdef class FunctionType(Type):
    """FunctionType(domain, codomain)\n--\n\nThe type of all functions between two types."""

    __match_args__ = ("domain", "codomain")

    @property
    def domain(self):
        return <object>self.first

    @property
    def codomain(self):
        return <object>self.second


cdef _name(name):
    if type(name) is not str or not name:
        raise RuleError(f"a name must be a plain, non-empty str, not {name!r}")
    return name


cdef Type _type(value):
    if type(value) is not BaseType and type(value) is not FunctionType:
        raise RuleError(f"expected a type, not a {type(value).__name__}")
    return <Type>value


cdef Type _arrow(domain, codomain):
    return <Type>_make(FunctionType, domain, <PyObject *>codomain, NULL, False)


cdef Type _BOOL = <Type>_make(BaseType, "bool", NULL, NULL, False)


cdef Type _connective_type(int arity):
    cdef Type result = _BOOL
    for _ in range(arity):
        result = _arrow(_BOOL, result)
    return result


# Terms


cdef class Term(Node):
    """A variable, a constant, an application or a λ-abstraction."""

    cdef PyObject *term_type
    cdef PyObject *variables  # NULL, or the frozenset that `occurring` gives. It is set only once

    @property
    def type(self):
        return <object>self.term_type

    @property
    def has_binder(self):
        return self.binds

    def __call__(self, *arguments):
        cdef Term term = self
        for argument in arguments:
            term = _apply(term, _term(argument))
        return term

    def __invert__(self):
        return _constant("¬", _connective_type(1))(self)

    def __and__(self, other):
        return _constant("∧", _connective_type(2))(self, other)

    def __or__(self, other):
        return _constant("∨", _connective_type(2))(self, other)

    def __xor__(self, other):
        return ~_constant("=", _connective_type(2))(self, other)

    def __rshift__(self, other):
        return _constant("⇒", _connective_type(2))(self, other)


@cython.final
cdef class Var(Term):
    """Var(name, type=...)\n--\n\nA variable, by default of type `bool`."""

    __match_args__ = ("name", "type")

    @property
    def name(self):
        return <object>self.first


@cython.final
cdef class Const(Term):
    """Const(name, type=...)\n--\n\nA constant. All but those of the logic are uninterpreted."""

    __match_args__ = ("name", "type")

    @property
    def name(self):
        return <object>self.first


@cython.final
cdef class App(Term):
    """App(function, argument)\n--\n\nA function applied to an argument."""

    __match_args__ = ("function", "argument")

    @property
    def function(self):
        return <object>self.first

    @property
    def argument(self):
        return <object>self.second


@cython.final
cdef class Abs(Term):
    """Abs(variable, body)\n--\n\nThe function that maps `variable` to `body`."""

    __match_args__ = ("variable", "body")

    @property
    def variable(self):
        return <object>self.first

    @property
    def body(self):
        return <object>self.second


cdef inline bint _is(PyObject *node, type kind) noexcept:
    return Py_TYPE(node) == <PyTypeObject *>kind


cdef inline Term _term(value):
    if not (type(value) is App or type(value) is Var or type(value) is Const or type(value) is Abs):
        raise RuleError(f"expected a term, not a {type(value).__name__}")
    return <Term>value


cdef Term _variable(value):
    if type(_term(value)) is not Var:
        raise RuleError(f"expected a variable, not {value}")
    return <Term>value


cdef Term _var(name, Type of):
    return <Term>_make(Var, name, <PyObject *>of, <PyObject *>of, False)


cdef dict _ARITIES = {"⊤": 0, "⊥": 0, "¬": 1, "∧": 2, "∨": 2, "⇒": 2, "if": 3}


cdef Type _domain(Type of):
    return <Type>of.first if type(of) is FunctionType else _BOOL


cdef bint _may_have_type(name, Type given) except -1:
    if name == "=":
        return given is _arrow(_domain(given), _arrow(_domain(given), _BOOL))
    if name == "∀" or name == "∃":
        return given is _arrow(_arrow(_domain(_domain(given)), _BOOL), _BOOL)
    return name not in _ARITIES or given is _connective_type(_ARITIES[name])


cdef Term _constant(name, Type of):
    if not _may_have_type(name, of):
        raise RuleError(f"the constant {name} cannot have the type {of}")
    return <Term>_make(Const, name, <PyObject *>of, <PyObject *>of, False)


cdef Term _apply(Term function, Term argument):
    cdef PyObject *arrow = function.term_type
    if not _is(arrow, FunctionType) or (<Node>arrow).first != argument.term_type:
        raise RuleError(
            f"{function}, of type {function.type}, cannot be applied to {argument}, "
            f"of type {argument.type}"
        )
    cdef bint binds = function.binds or argument.binds
    return <Term>_make(App, function, <PyObject *>argument, (<Node>arrow).second, binds)


cdef Term _abstract(Term variable, Term body):
    arrow = _arrow(<object>variable.term_type, <object>body.term_type)
    return <Term>_make(Abs, variable, <PyObject *>body, <PyObject *>arrow, True)


# Sets of borrowed pointers


cdef struct Member:
    PyObject *term
    bint present


@cython.final
@cython.internal
cdef class Members:
    """A set of borrowed objects, in the order of their first entry. Its user keeps them alive.

    `slots` is an open-addressed index, twice as long as `members`: 0, or a member's place plus 1.
    """

    cdef Member *members
    cdef size_t *slots
    cdef size_t count, room

    def __dealloc__(self):
        PyMem_Free(self.members)
        PyMem_Free(self.slots)


cdef Members _members(size_t expected):
    cdef Members members = Members.__new__(Members)
    cdef size_t room = 16
    while room < expected:
        room *= 2
    _reserve(members, room)
    return members


cdef int _reserve(Members self, size_t room) except -1:
    """Make room for this many members, which is a power of two, and build the index again."""
    cdef size_t place
    cdef size_t *slots = <size_t *>PyMem_Calloc(2 * room, sizeof(size_t))
    cdef void *members = PyMem_Realloc(self.members, room * sizeof(Member)) if slots else NULL
    if members == NULL:
        PyMem_Free(slots)
        raise MemoryError
    PyMem_Free(self.slots)
    self.members, self.slots, self.room = <Member *>members, slots, room
    for place in range(self.count):
        _slot(self, self.members[place].term)[0] = place + 1
    return 0


cdef inline size_t *_slot(Members self, PyObject *term) noexcept:
    """Return the term's slot, or the empty one that it would get. Half are always empty."""
    cdef size_t mask = 2 * self.room - 1
    cdef size_t at = (<uint64_t><size_t>term * 0x9E3779B97F4A7C15ULL >> 32) & mask
    while self.slots[at] and self.members[self.slots[at] - 1].term != term:
        at = (at + 1) & mask
    return &self.slots[at]


cdef inline int _add(Members self, PyObject *term) except -1:
    """Add a term, and return 1 if it has never been a member and 0 otherwise."""
    if self.count == self.room:
        _reserve(self, 4 * self.room)
    cdef size_t *slot = _slot(self, term)
    if slot[0]:
        self.members[slot[0] - 1].present = True
        return 0
    self.members[self.count] = Member(term, True)
    self.count += 1
    slot[0] = self.count
    return 1


cdef inline int _add_all(Members self, tuple terms) except -1:
    cdef Py_ssize_t k
    for k in range(len(terms)):
        _add(self, PyTuple_GET_ITEM(terms, k))
    return 0


cdef inline bint _remove(Members self, PyObject *term) noexcept:
    """Remove a term, and return whether it was present."""
    cdef size_t place = _slot(self, term)[0]
    if not place or not self.members[place - 1].present:
        return False
    self.members[place - 1].present = False
    return True


cdef bint _remove_alpha_variants(Members self, Term p) except -1:
    """Remove the terms that differ from p at most in the names of bound variables."""
    cdef bint found = False
    cdef size_t place
    if not p.binds:
        return _remove(self, <PyObject *>p)
    for place in range(self.count):
        if self.members[place].present and _alpha_equal(p, _term(<object>self.members[place].term)):
            self.members[place].present, found = False, True
    return found


cdef tuple _present(Members self):
    cdef size_t place, size = 0
    for place in range(self.count):
        if self.members[place].present:
            size += 1
    cdef tuple terms = PyTuple_New(size)
    size = 0
    for place in range(self.count):
        if self.members[place].present:
            Py_XINCREF(self.members[place].term)
            PyTuple_SET_ITEM(terms, size, <object>self.members[place].term)
            size += 1
    return terms


# Bound and free variables


cdef inline PyObject *_inside(PyObject *term) noexcept:
    """Return a λ's body or a constant's argument, which has the same variables, or else NULL."""
    if _is(term, Abs) or (_is(term, App) and _is((<Node>term).first, Const)):
        return (<Node>term).second
    return NULL


cdef inline bint _is_new(Members seen, PyObject *part) except -1:
    """Whether a walk meets a part for the first time. One with one reference is met only once."""
    return Py_REFCNT(part) == 1 or _add(seen, part)


cdef frozenset _occurring(Term whole):
    cdef PyObject *term = <PyObject *>whole
    cdef PyObject *core = term
    while (<Term>core).variables == NULL and _inside(core) != NULL:
        core = _inside(core)
    cdef PyObject *known = (<Term>core).variables
    cdef frozenset found = _collect(core) if known == NULL else <frozenset>known
    # A variable that held itself would never be freed.
    while term != NULL and (<Term>term).variables == NULL and not _is(term, Var):
        Py_INCREF(found)
        (<Term>term).variables = <PyObject *>found
        term = _inside(term)
    return found


cdef frozenset _collect(PyObject *whole):
    """Walk a term for its variables, but not into the subterms that remember theirs."""
    cdef Members seen = _members(0)
    cdef list found = [], stack = [<object>whole]
    cdef PyObject *term
    while stack:
        term = <PyObject *>stack[len(stack) - 1]
        stack.pop()
        while term != NULL:
            _count_step()
            if _is(term, Var):
                found.append(<object>term)
            elif (<Term>term).variables != NULL:
                if _add(seen, (<Term>term).variables):  # many subterms may share a set
                    found.extend(<object>(<Term>term).variables)
            elif not _is(term, Const):
                if _is(term, App) and _is_new(seen, (<Node>term).first):
                    stack.append(<object>(<Node>term).first)
                if _is_new(seen, (<Node>term).second):
                    term = (<Node>term).second
                    continue
            term = NULL
    return frozenset(found)


cdef bint _is_free(Term x, Term whole) except -1:
    if not whole.binds:
        return x is whole if type(whole) is Var else x in _occurring(whole)
    if _bound_by(<PyObject *>whole) == <PyObject *>x or x not in _occurring(whole):
        return False
    cdef PyObject *term = <PyObject *>whole
    while _inside(term) != NULL and _bound_by(term) != <PyObject *>x:  # a prefix needs no `seen`
        term = _inside(term)
    cdef Members seen = _members(0)
    cdef list stack = [<object>term]
    while stack:
        term = <PyObject *>stack[len(stack) - 1]
        stack.pop()
        while term != NULL and _bound_by(term) != <PyObject *>x:
            _count_step()
            if term == <PyObject *>x:
                return True
            if _inside(term) == NULL:  # x is looked up only here, and not all along a prefix
                if not _is(term, App) or _is_known_to_lack(<Term>term, x):
                    break
                if _is_new(seen, (<Node>term).first):
                    stack.append(<object>(<Node>term).first)
            term = (<Node>term).second if _is_new(seen, (<Node>term).second) else NULL
    return False


cdef inline bint _is_known_to_lack(Term term, Term x) except -1:
    return term.variables != NULL and x not in <frozenset>term.variables


cdef inline PyObject *_bound_by(PyObject *term) noexcept:
    """Return x if the term is `λx. …`, or a constant such as ∀ applied to that, or else NULL."""
    if _is(term, App) and _inside(term) != NULL:
        term = _inside(term)
    return (<Node>term).first if _is(term, Abs) else NULL


cdef Term _variant(Term x, terms):
    while any([x in _occurring(_term(term)) for term in terms]):
        x = _var(<object>x.first + "'", <Type>x.term_type)
    return x


cdef bint _alpha_equal(Term s, Term t) except -1:
    if s is t:
        return True
    if not (s.binds and t.binds):
        return False
    cdef dict left = {}, right = {}, memos = {}, unrenamed = {}, seen
    cdef list stack = [(s, t, unrenamed)]
    while stack:
        _count_step()
        s, t, state = stack.pop()
        if type(state) is tuple:
            left[s], right[t] = state
            continue
        seen = state
        if (s is t and seen is unrenamed) or (pair := (s, t)) in seen:
            continue
        if type(s) is App and type(t) is App:
            seen[pair] = True
            stack.append((<object>s.first, <object>t.first, seen))
            stack.append((<object>s.second, <object>t.second, seen))
        elif type(s) is Abs and type(t) is Abs and s.term_type == t.term_type:
            seen[pair] = True
            x, y = <object>s.first, <object>t.first
            if left.get(x, x) is not y or right.get(y, y) is not x:
                stack.append((x, y, (left.get(x, x), right.get(y, y))))
                left[x], right[y] = y, x
                seen = _memo_under(s, memos, left, right)
            stack.append((<object>s.second, <object>t.second, seen))
        elif left.get(s, s) is not t or right.get(t, t) is not s:
            return False
    return True


cdef dict _memo_under(Term binder, dict memos, dict first, dict second):
    """Return the table for a walk's results in a binder's body, which depend on two mappings."""
    if len(first) > FEW or len(second) > FEW:
        return {}
    if binder not in memos:
        memos[binder] = {}
        return {}
    return memos[binder].setdefault((frozenset(first.items()), frozenset(second.items())), {})


cdef bint _is_untouched(Term term, dict theta) except -1:
    """Whether θ is known, without a walk, to leave the term as it is."""
    if term.variables == NULL:
        return not theta
    cdef frozenset variables = <frozenset>term.variables
    if _bound_by(<PyObject *>term) != NULL and <object>_bound_by(<PyObject *>term) in theta:
        return False
    if len(theta) < len(variables):
        for x in theta:
            if x in variables:
                return False
    else:
        for x in variables:
            if x in theta:
                return False
    return True


cdef _image(PyObject *term, dict theta, dict done):
    """Return what θ makes of the term, or None if it is TALL and not yet in `done`."""
    if _is(term, Var):
        return theta.get(<object>term, <object>term)
    image = <object>term if _is(term, Const) else done.get(<object>term)
    if image is None and (<Node>term).height < TALL:
        image = done[<object>term] = _rebuilt(term, theta, done)
    return image


cdef _rebuilt(PyObject *term, dict theta, dict done):
    """Return what θ makes of an application that is less than TALL, by recursion."""
    if _is_untouched(<Term>term, theta):
        return <object>term
    function = _image_of_part((<Node>term).first, theta, done)
    return _apply(_term(function), _term(_image_of_part((<Node>term).second, theta, done)))


cdef inline _image_of_part(PyObject *part, dict theta, dict done):
    """Return a part's image. One with one reference is met only once, and is not remembered."""
    if _is(part, App) and Py_REFCNT(part) == 1:
        return _rebuilt(part, theta, done)
    return _image(part, theta, done)


cdef Term _variable_under(Term binder, dict theta, set capturable):
    """Return the binder's variable, renamed if it would capture. A renaming is added to θ."""
    cdef Term x = <Term>binder.first, body = <Term>binder.second
    if x in capturable:
        for v, t in theta.items():
            if _is_free(x, _term(t)) and _is_free(_term(v), body):
                theta[x] = renamed = _variant(x, [body, *theta.values()])
                capturable.add(renamed)
                return renamed
    return x


def substitute(dict substitution not None, list terms not None):
    cdef dict theta = substitution.copy(), done = {}, memos = None
    cdef list wholes = [_term(whole) for whole in terms], stack = wholes.copy(), scopes = []
    cdef set capturable = None
    cdef Term term
    while stack or scopes:
        _count_step()
        if not stack:
            term, x, shadowed, outside, stack = scopes.pop()
            outside[term] = _abstract(_variable(x), _term(_image(term.second, theta, done)))
            done = outside
            theta.pop(<object>term.first, None)
            if shadowed is not None:
                theta[<object>term.first] = shadowed
            continue
        term = <Term>stack.pop()
        if _image(<PyObject *>term, theta, done) is not None:
            continue
        if _is_untouched(term, theta):
            done[term] = term
        elif type(term) is App:
            function, argument = _image(term.first, theta, done), _image(term.second, theta, done)
            if function is not None and argument is not None:
                done[term] = _apply(_term(function), _term(argument))
                continue
            stack.append(term)
            if argument is None:
                stack.append(<object>term.second)
            if function is None:
                stack.append(<object>term.first)
        elif type(term) is Abs:
            if capturable is None:
                capturable = {x for t in theta.values() for x in _occurring(_term(t))}
                memos = {}
            shadowed = theta.pop(<object>term.first, None)
            x = _variable_under(term, theta, capturable)
            scopes.append((term, x, shadowed, done, stack))
            if shadowed is not None or x is not <object>term.first:
                done = _memo_under(term, memos, theta, {})
            stack = [<object>term.second]
        else:
            raise RuleError("a variable cannot become None")
    return [_image(<PyObject *>whole, theta, done) for whole in wholes]


# Theorems


@cython.final
cdef class Theorem(Sealed):
    """A sequent `Γ ⊢ p` that has been derived by the rules of `kernel.rules`."""

    __match_args__ = ("hypotheses", "conclusion")

    cdef PyObject *gamma  # a tuple
    cdef PyObject *proved
    cdef PyObject *gamma_as_set  # NULL until someone asks. It is set only once

    @property
    def hypotheses(self):
        if self.gamma_as_set == NULL:
            found = frozenset(<tuple>self.gamma)
            if self.gamma_as_set == NULL:  # making a set may have run other code
                Py_INCREF(found)
                self.gamma_as_set = <PyObject *>found
        return <object>self.gamma_as_set

    @property
    def conclusion(self):
        return <object>self.proved


cdef void _free_theorem(PyObject *theorem) noexcept:
    PyObject_ClearWeakRefs(theorem)
    Py_XDECREF((<Theorem>theorem).gamma)
    Py_XDECREF((<Theorem>theorem).gamma_as_set)
    Py_XDECREF((<Theorem>theorem).proved)
    PyObject_Free(theorem)


cdef inline Theorem _theorem(value):
    if type(value) is not Theorem:
        raise RuleError(f"expected a theorem, not a {type(value).__name__}")
    return <Theorem>value


def _infer(tuple hypotheses not None, conclusion, rule, *arguments):
    _term(conclusion)
    cdef Theorem theorem = <Theorem>PyType_GenericAlloc(<PyTypeObject *>Theorem, 0)
    theorem.gamma, theorem.proved = <PyObject *>hypotheses, <PyObject *>conclusion
    Py_INCREF(hypotheses)
    Py_INCREF(conclusion)
    if observers:
        for observer in observers[:]:  # one of them may leave meanwhile
            observer(rule, arguments, theorem)
    return theorem


cdef object unclaimed = _infer
del globals()["_infer"]
PyObject_GC_UnTrack(<PyObject *>unclaimed)  # or `gc.get_objects` would list it


def _refuse(*arguments):
    raise TypeError("only the kernel's own rules make theorems")


def claim_infer():
    """Return the function that makes theorems, only to the first caller: the compiled rules."""
    global unclaimed
    infer, unclaimed = unclaimed, _refuse
    return infer


def hypotheses_of(theorem):
    return <object>_theorem(theorem).gamma


def hypothesis_set(terms):
    cdef tuple given = tuple(terms)
    if len(given) < 2:
        return given
    cdef Members members = _members(len(given))
    _add_all(members, given)
    return _present(members)


def union(tuple gamma not None, tuple delta not None):
    if gamma is delta or not gamma or not delta:
        return gamma or delta
    cdef Members members = _members(len(gamma) + len(delta))
    _add_all(members, gamma)
    _add_all(members, delta)
    return gamma if members.count == <size_t>len(gamma) else _present(members)


def without(p, tuple gamma not None):
    cdef Term gone = _term(p)
    return tuple([h for h in gamma if not _alpha_equal(gone, _term(h))])


def after_cuts(tuple gamma not None, tuple lemmas not None):
    cdef Members members = _members(len(gamma) + 2 * len(lemmas))
    cdef Theorem lemma
    cdef Py_ssize_t k
    _add_all(members, gamma)
    for k in range(len(lemmas)):
        _count_step()
        lemma = _theorem(lemmas[k])
        if _remove(members, lemma.proved) or _remove_alpha_variants(members, <Term>lemma.proved):
            _add_all(members, <tuple>lemma.gamma)
    return _present(members)


# The rest of the interface. Each of these checks what it is given.

BOOL, Hypotheses = _BOOL, tuple


def check_type(value):
    return _type(value)


def check_term(value):
    return _term(value)


def check_variable(value):
    return _variable(value)


def connective_type(arity):
    return _connective_type(arity)


def apply(function, argument):
    return _apply(_term(function), _term(argument))


def occurring(term):
    """Return the variables used in `term`, free or bound."""
    return _occurring(_term(term))


def is_free(x, term):
    """Whether `x` occurs in `term` outside every binder of `x`."""
    cdef Term wanted = _term(x), whole = _term(term)
    return type(wanted) is Var and _is_free(wanted, whole)


def variant(x, *terms):
    """Return `x`, with as many primes as it takes not to occur in any of the terms."""
    return _variant(_variable(x), terms) if terms else x


def alpha_equal(s, t):
    """Whether two terms differ only in the names of bound variables."""
    return _alpha_equal(_term(s), _term(t))


cdef dict constructors = {
    BaseType: lambda name: _make(BaseType, _name(name), NULL, NULL, False),
    FunctionType: lambda domain, codomain: _arrow(_type(domain), _type(codomain)),
    Var: lambda name, type=_BOOL: _var(_name(name), _type(type)),
    Const: lambda name, type=_BOOL: _constant(_name(name), _type(type)),
    App: apply,
    Abs: lambda variable, body: _abstract(_variable(variable), _term(body)),
}


cdef object _construct(PyTypeObject *kind, PyObject *arguments, PyObject *keywords):
    """Call a class's constructor. Cython's `__new__` cannot return an object that exists."""
    constructor = constructors.get(<object>kind)
    if constructor is None:
        name = (<object>kind).__name__
        raise TypeError(f"a {name} cannot be constructed: only the kernel makes one")
    if keywords == NULL:
        return constructor(*<tuple>arguments)
    return constructor(*<tuple>arguments, **<dict>keywords)


for _kind in Sealed, Node, Type, BaseType, FunctionType, Term, Var, Const, App, Abs:
    close_class(_kind, _construct, _free_node)
close_class(Theorem, _construct, _free_theorem)

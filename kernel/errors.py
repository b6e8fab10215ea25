"""The base class of the library's errors, and the one error that the kernel raises."""


class MinilcfError(Exception):
    """Base class of every error that bad input causes."""


class RuleError(MinilcfError):
    """A term would be ill-typed, or a rule does not apply to what it was given."""

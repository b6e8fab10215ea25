"""Conversions, which prove `⊢ t = t'`: their combinators, matching, rewriting and normal forms."""

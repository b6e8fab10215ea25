"""Move the quantifiers of a Boolean formula to the front.

`prenexing` builds the prenex form, and proves nothing. Once that is decided, `prenex_proof` proves
the one implication that carries the verdict back, with the lemmas of `guarantees`.
"""

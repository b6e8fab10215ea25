"""Checks of files, texts and arguments, and messages that say what is wrong with them."""

"""Checks certificates and counterexamples. It imports nothing from the search.

It reads the SymPy claim afresh, and trusts only SymPy's trees and FLINT's exact arithmetic.
"""

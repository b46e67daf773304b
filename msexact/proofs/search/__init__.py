"""Looks for a certificate or a counterexample. Nothing here is trusted: the verifier decides."""

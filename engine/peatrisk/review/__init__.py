"""Checks an assessment: audit, verify, explain, compare and diff."""

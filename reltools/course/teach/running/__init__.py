"""Run a student's cells in a sandbox, and record the answers as plain data."""

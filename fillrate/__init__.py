"""Fillrate: settings, command line, home page, the plan run and the demo company."""

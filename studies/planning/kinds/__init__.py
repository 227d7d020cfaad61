"""One module for each study: its inputs, a worked example, and how its method's answer is told."""

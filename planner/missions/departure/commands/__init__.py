"""The interplanetary jobs, a module to a command: each solves a request and builds its result."""

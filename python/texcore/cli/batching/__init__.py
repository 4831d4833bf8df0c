"""The parts of `texcore batch`: its flags, plan, journal, tasks and workers."""

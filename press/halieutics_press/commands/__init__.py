"""The ``halieutics`` command, and the work behind each of its verbs."""

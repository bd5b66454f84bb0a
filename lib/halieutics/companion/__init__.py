"""What a running chapter calls, to record its claims, figures and scenario."""

#: The environment variable that tells a chapter it is being built, and into which folder.
OUTPUT = "HALIEUTICS_OUTPUT"
#: The file there for other packages' warnings, which stop only ``check``.
WARNINGS = "warnings.txt"

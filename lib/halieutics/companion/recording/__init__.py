"""What a running chapter calls, to record its claims, figures and scenario."""

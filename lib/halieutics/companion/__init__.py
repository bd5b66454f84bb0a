"""The machinery of the book: claims, figures, papermill runs, Sphinx hooks, the command line."""

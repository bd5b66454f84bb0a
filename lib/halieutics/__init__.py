"""An executable companion to five studies of fishery dynamics."""

__version__ = "0.5.0"

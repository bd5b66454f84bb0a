"""An executable companion to five studies of fishery dynamics."""

from . import moved as moved

__version__ = "0.4.0"

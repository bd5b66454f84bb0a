"""What a chapter imports. Downloaded notebooks name this module, so it stays here."""

from .recording.chapter import FORMAT, Chapter
from .recording.claims import as_printed

__all__ = ["FORMAT", "Chapter", "as_printed"]

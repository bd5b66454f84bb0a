"""A search that ignores accents, in the pages and in the query: Raissi finds Raïssi."""

import unicodedata
from functools import cache

from sphinx.search.en import SearchEnglish


class Unaccented(SearchEnglish):
    js_splitter_code = r"""
var splitQuery = (query) =>
  query.normalize("NFKD").replace(/\p{Mark}/gu, "").match(/[\p{Letter}\p{Number}_]+/gu) ?? [];
"""

    def init(self, options: dict[str, str]) -> None:
        super().init(options)
        self.stem = cache(self.stem)  # type: ignore[method-assign]

    def split(self, input: str) -> list[str]:
        letters = input if input.isascii() else unicodedata.normalize("NFKD", input)
        return super().split("".join(c for c in letters if not unicodedata.combining(c)))

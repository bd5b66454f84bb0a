"""A search that ignores accents, in the pages and in the query: Raissi finds Raïssi."""

import unicodedata

from sphinx.search.en import SearchEnglish


class Unaccented(SearchEnglish):
    js_splitter_code = r"""
var splitQuery = (query) =>
  query.normalize("NFKD").replace(/\p{Mark}/gu, "").match(/[\p{Letter}\p{Number}_]+/gu) ?? [];
"""

    def split(self, input: str) -> list[str]:
        letters = input if input.isascii() else unicodedata.normalize("NFKD", input)
        return super().split("".join(c for c in letters if not unicodedata.combining(c)))

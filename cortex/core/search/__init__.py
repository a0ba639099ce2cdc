"""Full-text search. Tokens are made here, the same way for documents and queries; PostgreSQL only matches them."""

from cortex.core.search.documents import INDEX_VERSION, document_vector
from cortex.core.search.queries import MAX_QUERY_CHARACTERS, Query, parse_query
from cortex.core.search.snippets import Fragment, snippet
from cortex.core.search.spelling import closest_word, spelling_keys, title_words

__all__ = [
    "INDEX_VERSION",
    "MAX_QUERY_CHARACTERS",
    "Fragment",
    "Query",
    "closest_word",
    "document_vector",
    "parse_query",
    "snippet",
    "spelling_keys",
    "title_words",
]

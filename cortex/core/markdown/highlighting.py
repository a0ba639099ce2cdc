"""Code blocks: Pygments' tokens as CSS classes, within a budget, and Mermaid diagrams as text for the browser."""

import re
from functools import cache
from html import escape, unescape
from itertools import groupby
from time import thread_time

from pygments.lexer import Lexer
from pygments.lexers import get_all_lexers, get_lexer_by_name
from pygments.token import Token, _TokenType

from cortex.core.markdown.sanitising import TOKEN_CLASSES

MAX_BLOCK_CHARACTERS = 20_000
MAX_LINE_CHARACTERS = 1_000
MAX_TOTAL_CHARACTERS = 60_000
CPU_SECONDS = 0.35

# A regular expression can't be interrupted, so only lexers that were tried on awkward input are used.
LANGUAGES = (
    *("bash", "batch", "c", "clojure", "cmake", "console", "cpp", "csharp", "css", "dart", "diff", "django"),
    *("docker", "elixir", "erlang", "fsharp", "gherkin", "go", "graphql", "groovy", "haskell", "html", "ini"),
    *("java", "javascript", "json", "jsx", "julia", "kotlin", "lua", "make", "markdown", "nginx", "nix"),
    *("objective-c", "ocaml", "perl", "php", "postgresql", "powershell", "promql", "properties", "protobuf"),
    *("pycon", "python", "r", "ruby", "rust", "scala", "scss", "solidity", "sql", "swift", "terraform"),
    *("toml", "tsx", "typescript", "xml", "yaml", "zig"),
)
_LANGUAGE_BY_ALIAS = {
    alias: aliases[0]
    for _, aliases, _, _ in get_all_lexers(plugins=False)
    if not set(aliases).isdisjoint(LANGUAGES)
    for alias in aliases
} | {"yml": "yaml", "jsonc": "json", "json5": "json", "kt": "kotlin", "proto": "protobuf"}

_BLOCK = re.compile(r'<pre><code class="language-([^"]+)">([^<]*)</code></pre>')
# Long runs of these make some lexers backtrack for seconds: C's on white space, others in an unclosed string.
_TRAP = re.compile(r"(?<!\s)\s{100}|\\{16}")
_UNCOLOURED = {Token.Text, Token.Text.Whitespace, Token.Name, Token.Name.Other, Token.Punctuation, Token.Error}


def highlight_code_blocks(html: str) -> str:
    """Blocks beyond the budget, or in another language, stay as plain code."""
    deadline = thread_time() + CPU_SECONDS
    characters_left = MAX_TOTAL_CHARACTERS

    def highlighted(block: re.Match[str]) -> str:
        nonlocal characters_left
        name, code = block[1].lower(), unescape(block[2])
        if name == "mermaid":
            return f'<pre class="mermaid">{block[2]}</pre>'
        if (
            name not in _LANGUAGE_BY_ALIAS
            or len(code) > min(MAX_BLOCK_CHARACTERS, characters_left)
            or max(map(len, code.split("\n"))) > MAX_LINE_CHARACTERS
            or _TRAP.search(code)
            or thread_time() > deadline
        ):
            return block[0]
        characters_left -= len(code)
        spans = _spans(code, _lexer(_LANGUAGE_BY_ALIAS[name]), deadline)
        return f'<pre class="highlight"><code class="language-{block[1]}">{spans}</code></pre>' if spans else block[0]

    return _BLOCK.sub(highlighted, html)


@cache
def _lexer(language: str) -> Lexer:
    # Markdown's lexer would otherwise hand its own fences to any lexer at all.
    return get_lexer_by_name(language, stripnl=False, ensurenl=False, startinline=True, handlecodeblocks=False)


def _spans(code: str, lexer: Lexer, deadline: float) -> str | None:
    tokens = []
    for token, text in lexer.get_tokens(code):
        if thread_time() > deadline:
            return None
        tokens.append((_css_class(token), text))
    if "".join(text for _, text in tokens) != code:  # Some lexers drop what they don't understand.
        return None
    runs = ((name, escape("".join(text for _, text in run))) for name, run in groupby(tokens, lambda token: token[0]))
    return "".join(f'<span class="{name}">{text}</span>' if name else text for name, text in runs)


@cache
def _css_class(token: _TokenType) -> str:
    while token not in TOKEN_CLASSES and token.parent is not None:
        token = token.parent
    return "" if token in _UNCOLOURED else TOKEN_CLASSES.get(token, "")

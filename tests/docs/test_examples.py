import ast
import json
import tomllib
from contextlib import nullcontext
from importlib import import_module
from importlib.util import find_spec

import pytest
import yaml

from tests.docs.manual import PAGES, Block, blocks
from tests.docs.not_run import NOT_RUN, is_listed

# `py` marks an excerpt of the source, which can't run by itself.
PARSERS = {"json": json.loads, "py": ast.parse, "toml": tomllib.loads, "yaml": yaml.safe_load}
PROSE = {"", "text", "markdown"}


def examples(page):
    return [block for block in blocks(page) if block.language in {"sh", "python"} and not is_listed(block)]


def set_up(page, reader):
    module = f"tests.docs.set_ups.{page.removesuffix('.md').replace('-', '_').lower()}"
    return import_module(module).set_up(reader) if find_spec(module) else nullcontext()


# export.md goes last: it adds a second workspace, and other pages count on there being only one.
@pytest.mark.parametrize("page", sorted(filter(examples, PAGES), key=lambda page: page == "export.md"))
def test_a_pages_examples_work_when_pasted(page, reader):
    with set_up(page, reader):
        for block in examples(page):
            reader.paste(block)


def test_every_other_block_is_listed_or_is_valid_data():
    for block in (block for page in PAGES for block in blocks(page)):
        if block.language in PARSERS:
            assert PARSERS[block.language](block.text), block
        elif block.language not in PROSE:
            assert block in examples(block.page) or is_listed(block), f"Mark {block} as sh or python, or list it."


def test_each_exception_names_one_block():
    for page, exceptions in NOT_RUN.items():
        for text in exceptions:
            assert sum(text in block.text for block in blocks(page)) == 1, (page, text)


@pytest.mark.parametrize("text", ['curl "$CORTEX_URL/api/v2/me" | cat\ntrue', "echo $NEVER_SET", "false\ntrue"])
def test_an_error_anywhere_in_a_block_fails_it(reader, text):
    with pytest.raises(AssertionError, match=r"page\.md:1 failed"):
        reader.paste(Block("page.md", 1, "sh", text))

import random

import pytest
from django.db import connection
from hypothesis import given, settings
from hypothesis import strategies as st

from cortex.core.errors import DomainError
from cortex.core.search import closest_word, document_vector, parse_query, snippet, title_words

pytestmark = pytest.mark.django_db


def vector(body="", title="", labels=(), summary=""):
    return document_vector(title=title, labels=labels, summary=summary, body=body)


def ask(sql, *parameters):
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)
        return cursor.fetchone()[0]


def matches(document, tsquery):
    return ask("SELECT %s::tsvector @@ %s::tsquery", document, tsquery)


def finds(typed, document):
    return matches(document, parse_query(typed).tsquery)


def marked(text, typed, **options):
    return [fragment.text for fragment in snippet(text, parse_query(typed, **options)) if fragment.is_match]


@pytest.mark.parametrize(
    ("typed", "text", "shown"),
    [
        ("数据库", "我们决定采用数据库分片", "数据库"),
        ("分片", "我们决定采用数据库分片", "分片"),
        ("库", "我们决定采用数据库分片", "库"),
        ("kafka", "采用Kafka作为队列", "Kafka"),
        ("ﾃﾞｰﾀ", "新しいデータベース", "データ"),
        ("데이터", "데이터베이스를 선택", "데이터"),
        ("हिन्दी", "यह हिन्दी है", "हिन्दी"),
        ("resume", "Send a résumé", "résumé"),
        ("résumé", "Send a re\u0301sume\u0301", "re\u0301sume\u0301"),
        ("GROSSE", "Größe ändern", "Größe"),
        ("выбор", "Выбор Kafka", "Выбор"),
        ("policy", "Retry policies", "policies"),
        ("team's", "Our team", "team"),
        ("FATAL: disk", "FATAL: disk full", "FATAL disk"),
        ("C:\\temp\\", "Clear C:\\temp\\ first", "C:\\temp"),
        ("a &", "a & b", "a"),
        ('"disk', "the disk", "disk"),
        ("C++", "Use C++17", "C++"),
        ("c#", "Use C#.", "C#"),
        ("ADR-12", "See ADR-0012", "ADR-0012"),
        ("adr12", "See ADR 12", "ADR 12"),
        ("max_connections", "Raise max_connections", "max_connections"),
        ("connections", "Raise max_connections", "connections"),
        ("--dry-run", "Pass --dry-run", "dry-run"),
        ("“read replica”", "Add read replicas", "read replicas"),
        ("how to deploy", "Deploying", "Deploying"),
        ("queue -kafka", "A queue", "queue"),
    ],
)
def test_is_found_and_shown_in_the_snippet(typed, text, shown):
    assert finds(typed, vector(text))
    assert " ".join(marked("Füße … " * 200 + text + " zzz" * 200, typed)) == shown


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("C++", "C and C#"),
        ("C#", "C and C++"),
        ("ADR-12", "ADR-120 has 12 parts"),
        ("数据库", "库存数据"),
        ('"read replica"', "replica to read"),
        ('"one two three"', "one two, two three"),
        ("queue -kafka", "A Kafka queue"),
        ('queue -"dead letter"', "A dead letter queue"),
        ("disk full", "disk"),
    ],
)
def test_is_not_found(typed, text):
    assert not finds(typed, vector(text))


@pytest.mark.parametrize("typed", ["", " ", '"', "'", "&|!():*\\", "-", "\0\ud800"])
def test_punctuation_alone_is_nothing_to_search_for(typed):
    assert parse_query(typed).tsquery == ""


def test_an_overlong_query_is_refused():
    assert finds("数" * 500, vector("数" * 500))
    with pytest.raises(DomainError, match="at most 500"):
        parse_query("a" * 501)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.text(st.characters() | st.sampled_from("'\\:*&|!()<> +#_0aé数\0"), max_size=30), st.booleans())
def test_any_text_finds_itself(text, prefix):
    text = text.replace("-", " ")
    query = parse_query(text, prefix=prefix)
    for tsquery in (query.tsquery, query.title_tsquery, query.rank_tsquery):
        assert matches(vector(title=text), tsquery) == bool(query.words)
    assert "".join(fragment.text for fragment in snippet(text, query)) == " ".join(text.split())


words = st.sampled_from(["queue", "kafka", "disk", "order"])
terms = st.tuples(st.sampled_from(["", "-"]), st.lists(words, min_size=1, max_size=2).map(" ".join))


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(terms, min_size=1, max_size=3), st.lists(words, max_size=6).map(" ".join))
def test_words_phrases_and_exclusions_combine(terms, text):
    typed = " ".join(f'{sign}"{term}"' if " " in term else sign + term for sign, term in terms)
    assert finds(typed, vector(text)) == all((term in text) != bool(sign) for sign, term in terms)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.text("-\"' \\:*&|!()<>a1数", max_size=20), st.booleans())
def test_any_mix_of_operators_is_a_query_that_postgresql_reads(typed, prefix):
    query = parse_query(typed, prefix=prefix)
    is_empty = ask("SELECT numnode(%s::tsquery) = 0", query.tsquery)
    assert is_empty == set(typed).isdisjoint("a1数")


def test_fields_rank_in_order_even_with_an_exclusion():
    documents = [vector(title="queue"), vector(labels=["queue"]), vector(summary="queue"), vector("queue")]
    query = parse_query("queue -kafka")
    ranks = [ask("SELECT ts_rank(%s::tsvector, %s::tsquery)", document, query.rank_tsquery) for document in documents]
    assert ranks[0] > ranks[1] > ranks[2] > ranks[3] > 0.01
    assert [matches(document, query.title_tsquery) for document in documents] == [True, True, False, False]


def test_a_phrase_does_not_span_fields():
    assert not finds('"read replica"', vector(title="read", body="replica"))


@pytest.mark.parametrize("typed", ["r", "runni", "running", "running j", "ADR-00", "ADR-4", "adr-42"])
def test_an_unfinished_word_finds_a_title(typed):
    query = parse_query(typed, prefix=True)
    assert matches(vector(title="Running jobs", labels=["ADR-0042"]), query.title_tsquery)
    assert not matches(vector(title="Stopped jobs"), query.title_tsquery)
    assert marked("Running jobs ADR-0042", typed, prefix=True)


@pytest.mark.parametrize(
    "unit",
    [
        pytest.param(lambda chance: "end the ", id="repeated words"),
        pytest.param(lambda chance: f"{chance.getrandbits(12):x} ", id="many words"),
        pytest.param(lambda chance: chr(0x20000 + chance.randrange(40_000)), id="rare ideographs"),
        pytest.param(lambda chance: "é", id="one word"),
    ],
)
def test_the_end_of_the_longest_text_is_found(unit):
    chance = random.Random(1)
    document = vector("".join(unit(chance) for _ in range(100_000))[:99_970] + " so the end came 数据库分片")
    assert finds('"so the end came" 数据库', document)
    assert not finds('"came so"', document)
    assert not finds("库据", document)


def test_a_snippet_prefers_the_passage_with_most_of_the_words():
    text = "disk " + "word " * 200 + "the disk is full " + "word " * 200
    fragments = snippet(text, parse_query("disk full"), 80)
    assert [fragment.text for fragment in fragments if fragment.is_match] == ["disk", "full"]
    assert set("".join(fragment.text for fragment in fragments).split()) == {"…", "word", "the", "disk", "is", "full"}
    assert sum(len(fragment.text) for fragment in fragments) <= 80 + len("…  …")


@pytest.mark.parametrize(
    ("typed", "expected"),
    [("kubernets", "kubernetes"), ("Kafak", "kafka"), ("kafka", None), ("banana", None), ("on", None)],
)
def test_a_misspelt_title_word_is_corrected(typed, expected):
    assert closest_word(typed, title_words("Run Kafka on Kubernetes")) == expected

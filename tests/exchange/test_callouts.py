import pytest

from tests.exchange.folders import read_one


@pytest.mark.parametrize(
    ("written", "stored"),
    [
        ('{% hint style="danger" %}\n#### Stop\n\nNow.\n{% endhint %}', "> [!CAUTION]\n> #### Stop\n>\n> Now."),
        (":::tip[Faster]\n```\n:::\n```\n:::\nOn.", "> [!TIP]\n> **Faster**\n>\n> ```\n> :::\n> ```\n\nOn."),
        ('{% tabs %}\n{% tab title="Go" %}\nFast.\n{% endtab %}\n{% endtabs %}', "**Go**\nFast."),
        ('{% embed url="https://example.com/a" %}', "<https://example.com/a>"),
    ],
)
def test_a_site_generators_blocks_become_markdown(tmp_path, written, stored):
    assert read_one(tmp_path, f"# Queues\n\n{written}\n").body == stored


@pytest.mark.parametrize("written", ["```\n{% hint %}\na\n{% endhint %}\n```", ":::note\nOpen.", "{% if a %}"])
def test_code_unclosed_blocks_and_unknown_tags_stay(tmp_path, written):
    assert read_one(tmp_path, f"# Queues\n\n{written}\n").body == written

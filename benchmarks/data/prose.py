"""Invented Markdown whose words are as unevenly used as a real language's."""

from functools import cache
from itertools import accumulate
from random import Random

VOCABULARY_SIZE = 50_000
ARTIFACTS_PER_CODE_NAME = 5
HEADINGS = ("Context", "Options", "Decision", "Consequences", "Steps", "Rollback", "Timeline", "Open questions")

_FUNCTION_WORDS = "the of and to a in is that for it we with as on be this by not are or"
_SYLLABLES = [start + vowel + end for start in "bdfgklmnprstv" for vowel in "aeiou" for end in ("", "", "", "n", "r")]


@cache
def vocabulary() -> list[str]:
    """The most frequent first."""
    chance = Random("vocabulary")
    words = dict.fromkeys(_FUNCTION_WORDS.split())
    while len(words) < VOCABULARY_SIZE:
        words["".join(chance.choices(_SYLLABLES, k=chance.randint(2, 3 if len(words) < 2000 else 4)))] = None
    return list(words)


@cache
def zipf(count: int) -> list[float]:
    """Cumulative weights under which the nth choice is n times rarer than the first."""
    return list(accumulate(1 / rank for rank in range(1, count + 1)))


def code_name(number: int) -> str:
    """A word outside the vocabulary. There are more of them in a larger workspace, so each stays as rare."""
    return "z" + "".join("bdfgklmnpt"[int(digit)] + "o" for digit in f"{number:06}")


class Writer:
    def __init__(self, chance: Random) -> None:
        self.chance = chance

    def words(self, least: int, most: int) -> str:
        count = self.chance.randint(least, most)
        return " ".join(self.chance.choices(vocabulary(), cum_weights=zipf(VOCABULARY_SIZE), k=count))

    def title(self) -> str:
        return self.words(4, 9).capitalize()

    def sentence(self) -> str:
        return f"{self.words(8, 22).capitalize()}."

    def paragraph(self) -> str:
        return " ".join(self.sentence() for _ in range(self.chance.randint(2, 5)))

    def bullets(self) -> str:
        marker = self.chance.choice(["-", "-", "1."])
        return "\n".join(f"{marker} **{self.words(1, 2)}** {self.words(4, 12)}" for _ in range(4))

    def table(self) -> str:
        rows = [f"| {self.words(1, 2)} | `{self.words(1, 1)}` | {self.words(3, 8)} |" for _ in range(5)]
        return "\n".join([rows[0], "| --- | --- | --- |", *rows[1:]])

    def code(self) -> str:
        lines = [f"{self.words(1, 1)}: {self.words(1, 3)}" for _ in range(5)]
        return "\n".join([f"```{self.chance.choice(['yaml', 'sh', ''])}", *lines, "```"])

    def body(self, code_name: str, links: list[str]) -> str:
        size = self.chance.triangular(1500, 9000, 3600)
        kinds = [self.paragraph, self.bullets, self.table, self.code]
        blocks: list[str] = []
        while sum(map(len, blocks)) < size:
            blocks += [f"## {self.chance.choice(HEADINGS)}", self.paragraph()]
            blocks += [write() for write in self.chance.choices(kinds, [10, 6, 2, 1], k=2)]
        blocks.insert(2, f"We call it {code_name}.")
        return "\n\n".join([*blocks, *(f"See [{self.words(2, 4)}]({link})." for link in links)])

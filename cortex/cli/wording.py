def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def printable(text: str) -> str:
    """Titles and names must not be able to send escape sequences to the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)

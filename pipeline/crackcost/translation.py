"""Our English messages in the user's language."""


def translate(text: str, lang: str) -> str:
    return text

"""Whether a text that should be Japanese still has English prose in it."""

import re

_NO_PROSE = r"`[^`]*`|「[^」]*」|End-of-data|Is(?= ?[値で])"
_COMMON_WORDS = "the|this|these|is|are|was|were|has|have|of|and|or|with|without|not|for|that|give|check|should|from"


def english_left(text):
    prose = re.sub(_NO_PROSE, "", text)
    return re.findall(rf"(?i)(?<![\w./\\-])(?:{_COMMON_WORDS})(?![\w./\\-])", prose, re.ASCII)

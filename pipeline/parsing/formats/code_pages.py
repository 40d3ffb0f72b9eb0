"""Which legacy code page a file is in. Nothing marks it, so the names have to make sense in it.

A file of results has a few foreign names and no prose, which is too little for a statistical
detector alone: on such files it often takes cp1252 for something else.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..questions import question
from ..quoting import quoted

# The letters beyond ASCII of each language that a code page serves. A word keeps to one language.
_WESTERN = (
    *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúüªº", "áàâãçéêíóôõúü", "àèéìíòóùúïüç"),
    *("æøåéü", "åäöéšž", "áðéíóúýþæö"),
)
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "čćđšž", "ăâîşţ", "äöüß"),
    "cp1254": ("çğıöşüâîûi\u0307", *_WESTERN[:4]),  # noqa: RUF001
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_RARE = ("mac_roman", "cp850")
_PUNCTUATION = "\xa0\u2018\u2019\u201c\u201d\u201e\u2013\u2014…•·«»°€£½©®™\xb4\xd7§"
_OTHER_PAGES = ("cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "gbk", "cp932", "cp949", "big5")


def guess_code_page(lines: bytes) -> str:
    """The code page of lines that are not UTF-8. Raises `InputError` if none stands out."""
    words = list(
        dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*", lines))
    )
    as_utf8 = [_decoded(word, "utf-8") for word in words]
    if sum(word is not None for word in as_utf8) >= len(words) / 2:
        return "utf-8"  # with stray bytes, and reading will name the line of the first
    fits = {
        page: sum(_is_latin_word(word.decode(page, "replace"), alphabets) for word in words)
        for page, alphabets in _ALPHABETS.items()
        if _decoded(lines, page) is not None
    }
    best = max(fits, key=fits.__getitem__)
    # Names do mix languages, so the commonest page needs only letters where letters should be.
    western = sum(_is_latin_word(w.decode("cp1252", "replace"), ["".join(_WESTERN)]) for w in words)
    if "cp1252" in fits and western == len(words) and (best in _RARE or fits[best] < western):
        return "cp1252"
    if fits[best] >= 0.8 * len(words):
        return best
    readable = [page for page in _OTHER_PAGES if _decoded(lines, page) is not None]
    if detected := _detected(lines, readable):
        return detected
    sample = max(words, key=len)[:24]
    readings = [
        f"{quoted(sample.decode(page, 'replace'))} in {page}" for page in ("cp1252", *readable)
    ]
    raise question(
        f"it is not UTF-8, and its encoding cannot be told. One name reads {', '.join(readings)}.",
        "",
        "Pass --encoding with the right one, or save the file as UTF-8.",
        [{"encoding": page} for page in (*_by_likelihood(lines, readable), "cp1252")],
    )


def telling_word(lines: bytes, page: str) -> str:
    """The name by which a reader can best see whether the guess is right."""
    words = re.findall(r"\w+", lines.decode(page, "replace"))
    return max(words, key=lambda word: sum(not c.isascii() for c in word), default="")


def _decoded(data: bytes, page: str) -> str | None:
    try:
        return data.decode(page)
    except UnicodeDecodeError:
        return None


def _is_latin_word(word: str, alphabets: Sequence[str]) -> bool:
    # A mark stands beside a word, where a misread letter stands inside it.
    if re.search("[a-z][\u2018\u201e]|.þ|ì[a-z]", word):
        return False
    inside = re.sub("[\xa0\u2019\u2013\u2014\xb4]", " ", word).split()
    for part in (part.strip(_PUNCTUATION.replace("£", "")) for part in inside):
        foreign = [letter for letter in part if not letter.isascii()]
        if part == "£" or not foreign:
            continue
        if len(foreign) > max(2, 0.6 * len(part)) or re.search(r"aA|.Aa", _cases(part)):
            return False
        letters = set("".join(foreign).lower())
        if not any(letters <= set(alphabet) for alphabet in alphabets):
            return False
    return True


def _cases(word: str) -> str:
    """`a` for each small letter, and `A` for each capital beyond ASCII."""
    return "".join("a" if c.islower() else "." if c.isascii() else "A" for c in word)


def _detected(lines: bytes, pages: list[str]) -> str | None:
    from charset_normalizer import from_bytes

    foreign = b" ".join(dict.fromkeys(re.findall(rb"[\x80-\xff][\x40-\xff]*", lines)))
    matches = list(from_bytes(foreign, cp_isolation=pages)) if pages else []
    coherent = sorted((m for m in matches if m.chaos < 0.1), key=lambda m: -m.coherence)
    runner_up = coherent[1].coherence if len(coherent) > 1 else 0.0
    if coherent and len(foreign) > 60 and coherent[0].coherence > runner_up + 0.1:
        return coherent[0].encoding
    return None


def _by_likelihood(lines: bytes, pages: list[str]) -> list[str]:
    """Put first the pages in which the foreign bytes are letters, with no stray capitals."""

    def oddities(page: str) -> float:
        text = lines.decode(page)
        foreign = [c for c in text if not c.isascii()]
        odd = sum(not c.isalpha() or "\uff00" <= c <= "\uffef" for c in foreign)
        odd += sum(one.islower() and other.isupper() for one, other in pairwise(text))
        return odd / len(foreign)

    return sorted(pages, key=oddities)

"""Which encoding a text file is in."""

import codecs
import re
from collections import Counter
from pathlib import Path
from typing import TextIO

from webapp.tables.notes import Note, quoted, unreadable

# The encodings that the import screen offers. The command line takes any that Python knows.
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "cp874": "Thai (Windows-874)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
    "mac-roman": "Western European (old Mac)",
}

# The name of a codec error handler, for `open(errors=...)`.
AS_WESTERN = "fieldkeep-as-western"

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp950", "cp949"]
_WESTERN_LETTERS = "àáâãäåæçèéêëíîïñóôõöøúûüßœ"
_LATIN_ALPHABETS = {
    "cp1252": ["àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöæøé"],
    "cp1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"],
    "cp1254": ["çğıöşüâî\u0307"],
    "cp1257": ["ąčęėįšųūž", "āčēģīķļņšūž"],
}
_WORD_WITH_HIGH_BYTE = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")
_SAMPLE_BYTES = 64_000


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Read a byte that the encoding refuses as Windows would in Western Europe, where every byte means something."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(AS_WESTERN, _as_western)


def open_text(path: Path, encoding: str) -> TextIO:
    errors = AS_WESTERN if encoding in ("utf-8", "cp1252") else "strict"
    return path.open(encoding="utf-8-sig" if encoding == "utf-8" else encoding, errors=errors)


def chosen_encoding(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        message = f"{quoted(name)} is not an encoding. Use one such as utf-8, utf-16, cp1252 or cp1251."
        raise unreadable("encoding", message) from None


def marked_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by a byte-order mark or by the zero bytes that every other place holds."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def detect_encoding(path: Path) -> tuple[str, Note | None]:
    """The encoding of a file with no UTF-16 mark, and a note if it had to be guessed."""
    sample = _refused_by_utf8(path)
    if not sample:
        return "utf-8", None
    words = _WORD_WITH_HIGH_BYTE.findall(sample)
    if _is_mostly_utf8(path):
        name, finding = "utf-8", "The file is in UTF-8, apart from some letters that were read as Windows-1252."
    else:
        name = _other_script(sample, words) or _latin_code_page(sample)
        finding = f"The file does not state its encoding, and was read as {ENCODINGS[name]}."
    example = quoted(max(words[:20], key=len).decode(name, AS_WESTERN))
    return name, Note("encoding", f"{finding} Check that {example} looks right.", option="encoding")


def _refused_by_utf8(path: Path) -> bytes:
    """Some of the cells that are not UTF-8, from anywhere in the file."""
    sample = bytearray()
    with path.open(encoding="utf-8", errors="surrogateescape") as file:
        while len(sample) < _SAMPLE_BYTES and (block := file.read(1 << 18) + file.readline(1 << 12)):
            if not block.isascii() and re.search("[\udc80-\udcff]", block):
                cells = (cell for cell in re.split('[\n\t,;"]', block) if re.search("[\udc80-\udcff]", cell))
                sample += "\n".join([*cells, ""]).encode("utf-8", "surrogateescape")
    return bytes(sample[:_SAMPLE_BYTES])


def _is_mostly_utf8(path: Path) -> bool:
    """Whole words of valid UTF-8 hardly arise by chance, so a file with many is UTF-8 with stray bytes."""
    valid = invalid = 0
    with path.open("rb") as file:
        if file.read(3) == codecs.BOM_UTF8:
            return True
        file.seek(0)
        while valid + invalid < 5_000 and (block := file.read(1 << 18)):
            for word in () if block.isascii() else _WORD_WITH_HIGH_BYTE.findall(block):
                if "\ufffd" in word.decode("utf-8", "replace"):
                    invalid += 1
                else:
                    valid += 1
    return valid >= invalid


def _other_script(sample: bytes, words: list[bytes]) -> str | None:
    """Latin scripts put an accented letter here and there; the others fill whole words with high bytes."""
    high = sum(byte > 127 for word in words for byte in word)
    in_runs = sum(len(run) for run in re.findall(rb"(?:[\x80-\xff][@-~]?(?=[\x80-\xff])){2,}[\x80-\xff]", sample))
    if in_runs < 0.6 * high or high < 0.6 * sum(map(len, words)):
        return None
    import charset_normalizer  # Large, and few files need it.

    sample = sample[: sample.rfind(b"\n") + 1] or sample
    best = charset_normalizer.from_bytes(sample, cp_isolation=_OTHER_SCRIPTS, threshold=0.5).best()
    return codecs.lookup(best.encoding).name if best else None


def _latin_code_page(sample: bytes) -> str:
    """Windows-1252, unless it gives nonsense where another page gives the letters of one language.

    charset-normalizer is not asked: it takes ordinary French and Spanish files for DOS code pages.
    """
    inside_words = re.findall(rb"(?<=[A-Za-z])[\x80-\xff]+|[\x80-\xff]+(?=[A-Za-z])", sample)
    # Curly quotes, dashes and no-break spaces are the same in every page, so they say nothing.
    telling = b"".join(inside_words).translate(None, b"\x82\x84\x85\x91\x92\x93\x94\x96\x97\xa0\xab\xad\xb0\xbb")

    def share(page: str, alphabets: list[str]) -> float:
        letters = Counter(telling.decode(page, "replace").lower().replace("i\u0307", "ı"))
        return max(sum(letters[letter] for letter in set(alphabet)) for alphabet in alphabets) / len(telling)

    if len(telling) < 3 or share("cp1252", [*_LATIN_ALPHABETS["cp1252"], _WESTERN_LETTERS]) > 0.9:
        return "cp1252"
    shares = {page: share(page, alphabets) for page, alphabets in _LATIN_ALPHABETS.items()}
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] > 0.97 else "cp1252"

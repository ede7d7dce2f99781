"""From a text file's bytes to its characters."""

import codecs
import re

from copula_risk.errors import InputError, Notice
from copula_risk.files.tabular.options import option_error
from copula_risk.files.tabular.vocabulary import DATE_WORDS, HOLDING_WORDS, word

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_OTHER_SCRIPTS = ("cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp874")
_NOT_CHARACTER_SETS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7", "undefined")
_SAMPLE_BYTES = 65_536
_LAST_HANGUL_BYTE, _LAST_COMMON_HANZI_BYTE = 0xC8, 0xD7


def decode(content: bytes, encoding: str | None) -> tuple[str, str, tuple[Notice, ...]]:
    """The text, its encoding, and a notice if that had to be guessed. A byte-order mark has the last word."""
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if stated := marked or encoding or _unmarked_utf16(content[:_SAMPLE_BYTES]):
        return _decoded(content, stated), stated, ()
    try:
        return _checked(content.decode()), "utf-8", ()
    except UnicodeDecodeError:
        _checked(content[:_SAMPLE_BYTES].decode("latin-1"))
    patched = content.decode(errors="replace")
    if 3 * (strays := patched.count("\ufffd")) <= len(patched) - len(patched.encode("ascii", "ignore")):
        message = f"The file is UTF-8 but for {strays} stray byte(s), which were replaced."
        return _checked(patched), "utf-8", (Notice("bytes_replaced", message, severity="info"),)
    guess = _legacy_encoding(content)
    message = f"The file is not UTF-8 and was read as {guess}. If a name looks wrong, set 'encoding'."
    return _decoded(content, guess), guess, (Notice("encoding_guessed", message, severity="info"),)


def _decoded(content: bytes, encoding: str) -> str:
    try:
        if codecs.lookup(encoding).name in _NOT_CHARACTER_SETS:
            raise LookupError(encoding)
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        message = f"Byte {error.start + 1} of the file is not {encoding} text. Check 'encoding'."
        raise option_error("wrong_encoding", message, "encoding") from None
    except (LookupError, ValueError):
        message = f"There is no 'encoding' called {encoding!r}; examples are utf-8, cp1252 and shift_jis."
        raise option_error("unknown_encoding", message, "encoding") from None
    return _checked(text)


def _checked(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # old programs end a file with these
    if "\0" in text:
        message = "The file holds NUL bytes, so it is damaged or is not CSV, TSV, xlsx or Parquet."
        raise InputError("unsupported_format", message)
    return text


def _unmarked_utf16(sample: bytes) -> str | None:
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy_encoding(content: bytes) -> str:
    # A table has too little prose for statistics alone, so surer signs come first.
    head = content[:_SAMPLE_BYTES]
    sample = b" ".join(dict.fromkeys(cell for cell in re.split(rb'[,;\t\r\n"]', head) if not cell.isascii()))
    fitting = [name for name in _OTHER_SCRIPTS if _fits(content, name)]
    for name in fitting:
        cells = re.findall(r"[^\x00-\x7f]+", sample.decode(name, "ignore"))
        if any(word(cell) in DATE_WORDS + HOLDING_WORDS for cell in cells):
            return name
    western = "cp1252" if _fits(content, "cp1252") else "latin-1"
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xfc]){2}", sample):  # accents stand alone
        return western
    if pairs := _common_pairs(sample):
        # Both sets put their common characters first, but Hangul ends where pinyin has only reached 'r'.
        if "cp949" in fitting and all(pair[0] <= _LAST_HANGUL_BYTE for pair in pairs):
            return "cp949"
        if "gb18030" in fitting and sum(pair[0] <= _LAST_COMMON_HANZI_BYTE for pair in pairs) > 0.8 * len(
            pairs
        ):
            return "gb18030"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[*fitting, western]).best()
    return western if best is None else best.encoding


def _common_pairs(sample: bytes) -> list[bytes]:
    """The two-byte characters of the core of GBK and of Korean's EUC; none if the text has any others."""
    pair = rb"[\xa1-\xf7][\xa1-\xfe]"
    return re.findall(pair, sample) if re.sub(pair, b"", sample).isascii() else []


def _fits(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True

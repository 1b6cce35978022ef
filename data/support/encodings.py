"""Which encoding a text is in, from its marks or else from its letters."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "mac_roman", "cp850", "cp932", "gb18030", "cp949", "big5"]
# East Asian code pages decode each other's bytes without complaint. Only the right one gives the words of a table.
_TABLE_WORDS = {
    "cp932": r"\d ?[年月]|年月|年度|四半期|季節|調整|系列|指数|実質|名目|生産|単位|時間|時点|統計|データ|コード",
    "gb18030": r"\d ?[年月]|年份|月份|季度|时间|日期|指标|指数|数据|统计|单位|生产|工业|同比|累计|总值",
    "cp949": r"\d ?[년월]|분기|시점|기간|통계|지수|단위|항목|생산|산업|계절|자료",
    "big5": r"\d ?[年月]|時間|期間|指標|指數|統計|單位|生產|工業|資料",
    "cp1251": r"(?i:квартал|январ|феврал|декабр|месяц|период|индекс|дата)",
}
_TURKISH_LETTERS = re.compile(rb"[\xd0\xdd\xde\xf0\xfd\xfe]")
_ICELANDIC_VOWELS = re.compile(rb"[\xc1\xcd\xd3\xda\xe1\xe6\xed\xf3\xfa]")  # its other letters have Turkish's bytes
# What other code pages look like when read as Western: long runs of accents, or signs inside a word.
_NOT_WESTERN = re.compile(rb"[\xc0-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[a-z][\x80-\x8b\x8e\x9f\xa1-\xac\xb3\xb9-\xbf][a-z]")


def evident_encoding(content: bytes) -> str | None:
    """The form of Unicode that the bytes are in; None for a code page."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    if start.count(0) * 4 > len(start):
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError:
        # Mostly valid accents mean UTF-8 with a damaged byte, which is better named than read as a code page.
        lenient = content.decode(errors="replace")
        damaged = lenient.count("\ufffd")
        accents = len(lenient) - len(lenient.encode("ascii", errors="ignore")) - damaged
        return "utf-8" if accents > 2 * damaged else None
    return "utf-8"


def likeliest_code_page(content: bytes) -> str:
    """The code page that best fits the bytes. Digits are the same in all, so a wrong choice can only garble a name."""
    words = b"\n".join(line for line in content[:1_000_000].splitlines() if not line.isascii())[:20_000]
    found = {page: len(re.findall(pattern, _decoded(words, page))) for page, pattern in _TABLE_WORDS.items()}
    if max(found.values()) > 1:
        return max(found, key=found.__getitem__)
    if not _NOT_WESTERN.search(words):
        return "cp1254" if _TURKISH_LETTERS.search(words) and not _ICELANDIC_VOWELS.search(words) else "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _decoded(words: bytes, page: str) -> str:
    """Empty if the code page does not fit. The last letter may have been cut in two."""
    try:
        return codecs.getincrementaldecoder(page)().decode(words)
    except UnicodeError:
        return ""

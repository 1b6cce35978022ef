"""Errors and notices as a page words them: labels for ids, controls for options, and no path on the server."""

from greenshoots.data.calendar.periods import MONTH_NAMES
from greenshoots.data.support.messages import Message, Part, Piece

# The controls that say how a file is read, by the option that each stands for: its label and its choices.
READING_CONTROLS = {
    "date_order": ("Dates", {"dmy": "Day first", "mdy": "Month first"}),
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
    "frequency": ("Frequency", {"daily": "Daily", "weekly": "Weekly", "monthly": "Monthly", "quarterly": "Quarterly"}),
    "fiscal_start": ("Fiscal year starts in", {str(month): name for month, name in enumerate(MONTH_NAMES, 1)}),
    "fiscal_name": ("FY2012 is the year that", {"start": "Starts in 2012", "end": "Ends in 2012"}),
    "stamp": ("Day of release in the file", {"vintage": "Dates the figures"}),
    "encoding": (
        "Encoding",
        {
            "utf-8": "UTF-8",
            "cp1252": "Western",
            "cp1250": "Central European",
            "cp1251": "Cyrillic",
            "cp1254": "Turkish",
            "cp932": "Japanese",
            "gb18030": "Simplified Chinese",
            "big5": "Traditional Chinese",
            "cp949": "Korean",
            "mac-roman": "Old Macintosh",
        },
    ),
}
# What a page offers in place of each other option, and of each command.
REMEDIES = {
    "sheet": "“Sheet”",
    "stamp_as_vintage": "“Day of release in the file”",
    "vintage": "“Published on”",
    "threshold": "“It signals”",
    "as": "the lists below",
    "missing": "“Values that mean missing” in the series’ settings",
    "import": "“Add a file” on the Data page",
    "refresh": "“Refresh” on the Data page",
    "simulate": "a simulation",
}
_DATA_FILE = "the monitor’s data file"
_FOLDER = "the folder"


def page_words(*pieces: Piece) -> str:
    """A message or an error for someone at a browser. Plain text stays as it is."""
    text = ""
    for part in Message(*pieces).parts:
        words = _worded(part)
        opens_a_sentence = words.startswith((_DATA_FILE, _FOLDER)) and (not text or text.endswith(". "))
        text += words[0].upper() + words[1:] if part.kind == "file" and opens_a_sentence else words
    return text


def _worded(part: Part) -> str:
    match part.kind:
        case "text":
            return part.text
        case "aside":
            return part.name
        case "series":
            return f"“{part.name}”"
        case "file" if part.name.startswith("vintages.csv"):
            return _DATA_FILE
        case "file":
            return part.name if "." in part.name else f"{_FOLDER} “{part.name}”"
    if part.name not in READING_CONTROLS:
        return REMEDIES.get(part.name, f"“{part.name}”")
    label, choices = READING_CONTROLS[part.name]
    return f"“{label}: {choices[part.value]}”" if part.value in choices else f"“{label}”"

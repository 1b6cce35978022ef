"""What a binary file is, from its first bytes."""

import re

from greenshoots.data.support.errors import MonitorError

ZIP = b"PK\x03\x04"

_READ = {
    "workbook": re.compile(rb"PK\x03\x04|\xd0\xcf\x11\xe0"),
    "Stata": re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01[\x00-\x08]"),
    "Parquet": re.compile(rb"PAR1[\x00-\x1f]"),
}
_NOT_READ = {
    "an R data file (.rds or .RData)": rb"RD[ABX][23]\n|[XB]\n\x00\x00\x00[\x02\x03]|A\n[23]\n\d+\n",
    "an SPSS file": rb"\$FL[23]",
    "a SAS file": rb"\x00{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB",
    "an EViews workfile": rb"New MicroTSP Workfile|EViews File",
    "a MATLAB file": rb"MATLAB \d\.\d MAT-file",
    "an HDF5 or NetCDF file": rb"\x89HDF|CDF[\x01\x02]",
    "an Arrow or Feather file": rb"ARROW1|FEA1",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "a NumPy array": rb"\x93NUMPY",
    "an SQLite database": rb"SQLite format 3",
    "an Access database": rb"\x00\x01\x00\x00Standard (Jet|ACE)",
    "a PDF document": rb"%PDF-",
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    "a 7-Zip, RAR or Zstandard archive": rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
}


def binary_format(content: bytes, name: str) -> str | None:
    """`workbook`, `Stata` or `Parquet`; None for what may be text. Any other known format is refused by its name."""
    for description, signature in _NOT_READ.items():
        if re.match(signature, content):
            raise MonitorError(f"{name} is {description}, which Greenshoots does not read. Export it as CSV or xlsx.")
    return next((kind for kind, signature in _READ.items() if signature.match(content)), None)

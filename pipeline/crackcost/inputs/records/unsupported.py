"""Formats that we know by sight and do not read. Each is refused by its name."""

import codecs
import re

from crackcost.errors import Fault, InputError
from crackcost.inputs.files.text import decode_text

_UNPACK = "Unpack it, and give the file inside."
_MONTH_DAY_HOUR = rb"[\x01-\x09\x10-\x12][\x01-\x31][\x00-\x23]"  # in binary-coded decimal
# By how the file starts; the first that fits counts.
_BINARY = {
    "an Excel workbook (xlsx)": rb"PK\x03\x04.*xl/(workbook|worksheets|_rels)",
    "a Word document (docx)": rb"PK\x03\x04.*word/",
    "an OpenDocument file": rb"PK\x03\x04.{26}mimetype",
    "a zip archive": rb"PK(\x03\x04|\x05\x06)",
    "a gzip archive": rb"\x1f\x8b",
    "a bzip2 archive": rb"BZh\d1AY",
    "an xz archive": rb"\xfd7zXZ",
    "a 7z archive": rb"7z\xbc\xaf",
    "a RAR archive": rb"Rar!\x1a",
    "an LZH archive": rb"..-lh\d-",
    "a tar archive": rb".{257}ustar",
    "an old Excel or Word file (xls, doc)": rb"\xd0\xcf\x11\xe0",
    "a MATLAB file": rb"MATLAB \d\.\d MAT",
    "an HDF5 file": rb"\x89HDF",
    "a NetCDF file": rb"CDF[\x01\x02\x05]",
    "a NumPy file": rb"\x93NUMPY",
    "a Parquet file": rb"PAR1",
    "a PDF document": rb"%PDF-",
    "a picture (PNG, JPEG, GIF or TIFF)": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*",
    "a full SEED volume": rb"\d{6}V[ *]0(05|08|10)",
    "a Kinemetrics EVT file": rb"K[\0\x01]\x01.{13}KMI",
    "a WIN32 file": rb"\0{4}[\x19\x20]." + _MONTH_DAY_HOUR,
    "a WIN file": rb"\0[\0-\x0f].{3}" + _MONTH_DAY_HOUR + rb"[\0-\x59]{2}",
}
_TEXT = {
    "a web page (HTML)": r"(?i)<(!doctype html|html)",
    "an XML file": r"<[?A-Za-z]\w+[^\n]*>\s*<",
    "a JSON file": r'\{\s*"|\[\s*[-\d\[{][^\n]*,',
    "a GSE2 file": r"(?s)(.{0,2000}\n)?WID2 ",
    "an SLIST or TSPAIR file of obspy": r"TIMESERIES \S+, \d+ samples",
    "an uncorrected GeoNet file (V1A)": r"(?is)Uncorrected accelerogram.{0,1500}Raw readings",
    "an uncorrected CESMD file (volume 1)": r"(?i)Uncorrected accelerogram",
    "a CESMD file of spectra (volume 3)": r"(?i)Response and Fourier amplitude spectra",
}
_HEAD = 65_536
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]|\0\0\0\0")


def as_text(data: bytes, file: str, instead: str) -> str:
    """The decoded text. `instead` says what to give in place of a binary file."""
    head = data[:_HEAD]
    name = next((name for name, start in _BINARY.items() if re.match(start, head, re.S)), None)
    if name:
        raise unsupported(name, file, _UNPACK if name.endswith("archive") else instead)
    is_marked = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if not is_marked and len(_CONTROL.findall(head)) > 0.02 * len(head):
        raise unsupported("a binary file of an unknown format", file, instead)
    return decode_text(data, file)


def refuse_other_text(text: str, file: str, instead: str) -> None:
    head = text[:5000].lstrip()
    for name, start in _TEXT.items():
        if re.match(start, head):
            raise unsupported(name, file, instead)


def unsupported(name: str, file: str, advice: str) -> InputError:
    return InputError(Fault(file, f"this is {name}, which is unsupported. {advice}"))

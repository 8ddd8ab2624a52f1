"""Zip files, which workbooks and KMZ files are."""

import io
import zipfile
from collections.abc import Callable

from netdesign.io.readers import content
from netdesign.io.readers.fault import Fault


def members(data: bytes, wanted: Callable[[str], bool]) -> dict[str, bytes]:
    """The wanted files' content, unless the archive would swell past the limit."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > content.MAX_BYTES:
                raise content.too_large()
            found = {}
            for member in archive.infolist():
                if wanted(member.filename):
                    with archive.open(member) as file:
                        found[member.filename] = file.read(member.file_size)
            return found
    except Fault:
        raise
    except Exception as error:  # each method of compression has errors of its own
        raise Fault(f"the zip file is broken or cut off ({error})") from None

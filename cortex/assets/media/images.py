"""Check raster images by their headers. Pillow would read a whole WebP file and inflate a PNG's text to open them."""

import struct

from cortex.assets.media.reading import Headers, Mismatch, TooLarge, require

MAX_EDGE = 16_384
MAX_PIXELS = 50_000_000  # at four bytes each, a decoded image stays under 256 MiB


def check_dimensions(width: int, height: int) -> None:
    require(width > 0 and height > 0, "it has no pixels")
    if max(width, height) > MAX_EDGE or width * height > MAX_PIXELS:
        raise TooLarge(
            f"The image is {width:,} × {height:,} pixels. The limit is {MAX_EDGE:,} a side and {MAX_PIXELS:,} in all."
        )


def check_png(file: Headers) -> None:
    require(file.read(16) == b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "it doesn't start with a PNG header")
    check_dimensions(*struct.unpack(">II", file.read(8)))
    offset, name, has_pixels = 8, b"", False
    while name != b"IEND":
        length, name = struct.unpack(">I4s", file.at(offset, 8))
        has_pixels |= name == b"IDAT"
        offset += length + 12
    require(has_pixels, "it has no pixels")


def check_jpeg(file: Headers) -> None:
    from PIL.JpegImagePlugin import JpegImageFile

    try:
        size = JpegImageFile(file).size
    except (SyntaxError, OSError, ValueError):
        raise Mismatch("it has no readable JPEG header") from None
    check_dimensions(*size)


def check_gif(file: Headers) -> None:
    require(file.read(6) in {b"GIF87a", b"GIF89a"}, "it doesn't start with a GIF header")
    width, height, flags = struct.unpack("<HHB", file.read(5))
    check_dimensions(width, height)
    palette = 3 * 2 ** ((flags & 7) + 1) if flags & 0x80 else 0
    require(file.at(13 + palette, 1) in {b"!", b","}, "it has no frame")


def check_webp(file: Headers) -> None:
    head = file.read(30)
    require(head[:4] == b"RIFF" and head[8:12] == b"WEBP", "it doesn't start with a WebP header")
    if head[12:16] == b"VP8X":
        check_dimensions(int.from_bytes(head[24:27], "little") + 1, int.from_bytes(head[27:30], "little") + 1)
    elif head[12:16] == b"VP8L":
        bits = int.from_bytes(head[21:25], "little")
        check_dimensions((bits & 0x3FFF) + 1, (bits >> 14 & 0x3FFF) + 1)
    else:
        require(head[12:16] == b"VP8 " and head[23:26] == b"\x9d\x01\x2a", "it has no frame")
        check_dimensions(*(edge & 0x3FFF for edge in struct.unpack("<HH", head[26:])))
    require(int.from_bytes(head[4:8], "little") + 8 <= file.size, "it is cut short")
